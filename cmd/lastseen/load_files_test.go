package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// mustRun returns all that a command line prints.
func mustRun(t *testing.T, args ...string) string {
	t.Helper()
	var output strings.Builder
	status := run(t.Context(), args, nil, &output, &output)
	if status != exitOK {
		t.Fatalf("%q: status %d\n%s", args, status, &output)
	}
	return output.String()
}

// mustAnswer runs lastseen sql, and compares the one row that it prints.
func mustAnswer(t *testing.T, want string, args ...string) {
	t.Helper()
	output := mustRun(t, append([]string{"sql", "--format", "csv"}, args...)...)
	if !strings.HasSuffix(output, "\n"+want+"\n") {
		t.Errorf("%q: got\n%swant %s", args, output, want)
	}
}

func TestLoadWaitsForTheRestOfAHalfWrittenLine(t *testing.T) {
	folder := t.TempDir()
	log, db := filepath.Join(folder, "live.csv"), filepath.Join(folder, "out.db")
	for _, step := range []struct {
		text  string
		age   time.Duration
		waits bool
		count string
	}{
		{"at,user\n2025-03-01 10:00,user1\n2025-03-01 11:00,us", 0, true, "1"},
		{"at,user\n2025-03-01 10:00,user1\n2025-03-01 11:00,user1\n2025-03-01 12:00,user2", 0, true, "1"},
		{"at,user\n2025-03-01 10:00,user1\n2025-03-01 11:00,user1\n2025-03-01 12:00,user2", time.Hour, false, "2"},
	} {
		if err := os.WriteFile(log, []byte(step.text), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := os.Chtimes(log, time.Time{}, time.Now().Add(-step.age)); err != nil {
			t.Fatal(err)
		}
		output := mustRun(t, "load", "--from", log, "--item", "user", "--time", "at", "--into", db, "--target", "site", "--incremental")
		if strings.Contains(output, "left out the last line") != step.waits {
			t.Errorf("%q: %s", step.text, output)
		}
		mustAnswer(t, step.count, "--db", db, "SELECT distinct_count(sketch) FROM site")
	}
}

// Days in time order take a way of their own, and a second file returns to them.
func TestLoadOfLogsInTimeOrder(t *testing.T) {
	folder := t.TempDir()
	db := filepath.Join(t.TempDir(), "out.db")
	for name, rows := range map[string]int{"a.csv": 100_000, "b.csv": 300} {
		text := []byte("user,at\n")
		for i := range rows {
			text = fmt.Appendf(text, "%s%d,%d\n", name, i%7001, 1743000000+i*(8*86400)/rows+i%5)
		}
		if err := os.WriteFile(filepath.Join(folder, name), text, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	mustRun(t, "load", "--from", folder, "--item", "user", "--time", "at", "--bucket", "day", "--tz", "Europe/Paris", "--into", db, "--target", "daily")
	mustAnswer(t, "9,9", "--db", db, "--table", "e="+folder, `SELECT count(*), (SELECT count(*) FROM daily) FROM daily JOIN (
		SELECT distinct_bucket(at, 'day', 'Europe/Paris') AS bucket, distinct_window(user, at) AS sketch FROM e GROUP BY 1) USING (bucket, sketch)`)
}

// The two spellings of each price are far apart in key order, so they meet only in the target.
func TestLoadOfFilesBeyondTheMemoryBudget(t *testing.T) {
	folder := t.TempDir()
	file, db := filepath.Join(folder, "sales.csv"), filepath.Join(folder, "out.db")
	text := []byte("buyer,at,price\n")
	for i := range 20_000 {
		text = fmt.Appendf(text, "b%d,%d,%d.5%s\n", i, 1740823200+97*i, i%5000, strings.Repeat("0", i/10_000))
	}
	if err := os.WriteFile(file, text, 0o600); err != nil {
		t.Fatal(err)
	}
	output := mustRun(t, "load", "--from", file, "--item", "buyer", "--time", "at", "--by", "price", "--bucket", "year",
		"--memory", "1MiB", "--into", db, "--target", "prices")
	if !strings.Contains(output, "20,000 rows from 1 file into 5,000 groups") {
		t.Error(output)
	}
	mustAnswer(t, "5000", "--db", db, "--table", "e="+file, `SELECT count(*) FROM prices
		JOIN (SELECT price, distinct_window(buyer, at) AS sketch FROM e GROUP BY 1) USING (price, sketch) WHERE bucket = '2025-01-01'`)
}

func TestALoadDoesNotReplaceItsOwnSource(t *testing.T) {
	t.Chdir(t.TempDir())
	mustRun(t, "sql", "--db", "a.db", "CREATE TABLE visits AS SELECT 1 AS who, '2025-03-01' AS at UNION SELECT 2, '2025-03-01'")
	load := []string{"load", "--from", "a.db", "--bucket", "day", "--into", "./a.db", "--target", "daily"}
	mustRun(t, append(load, "--source", "visits", "--item", "who", "--time", "at")...)
	var output strings.Builder
	status := run(t.Context(), append(load, "--source", "Daily", "--item", "sketch", "--time", "bucket"), nil, &output, &output)
	if status == exitOK || !strings.Contains(output.String(), "is also the source") {
		t.Errorf("status %d: %s", status, &output)
	}
	mustAnswer(t, "2", "--db", "a.db", "SELECT distinct_count(sketch) FROM daily")
}
