package tables

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/cli/output"
	"github.com/lastseen-sql/lastseen/internal/cli/shell"
	"github.com/lastseen-sql/lastseen/internal/reader"
)

// runOn runs a script on a CSV file as the table e. It returns the last line
// printed, and whether the rows were never copied. meanwhile may change the file.
func runOn(t *testing.T, csv, script string, meanwhile func(path string)) (last string, streamed bool, err error) {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(t.TempDir(), "e.csv")
	must(os.WriteFile(path, []byte(csv), 0o600))
	var printed strings.Builder
	session, err := shell.Open(t.Context(), "", shell.Console{Stdout: &printed, Format: output.CSV, Notify: t.Logf})
	must(err)
	defer session.Close()
	set, err := NewSet(session, script)
	must(err)
	defer set.Close()
	rows, err := reader.OpenTable(t.Context(), []string{path}, new(reader.Options), reader.TableRequest{Used: set.MayRead})
	must(err)
	must(set.Add(t.Context(), "e", rows))
	meanwhile(path)
	err = session.RunScript(t.Context(), shell.Script{Reader: strings.NewReader(script)})
	lines := strings.Split(strings.TrimSpace(printed.String()), "\n")
	return lines[len(lines)-1], set.tables[0].virtual, err
}

func TestOnlyASinglePassIsStreamed(t *testing.T) {
	csv := "n,name\n"
	for n := range 100 {
		csv += fmt.Sprintf("%d,%s\n", n+1, strings.Repeat("x", n*n%97))
	}
	for _, c := range []struct {
		script, want string
		streamed     bool
	}{
		{"SELECT count(*), max(rowid) FROM e", "100,100", true},
		{"SELECT length(max(name)), count(name), sum(n = rowid) FROM e", "96,98,100", true},
		{"CREATE TABLE c AS SELECT n % 2, sum(n) AS s FROM E GROUP BY 1; SELECT max(s) FROM c", "2550", true},
		{"SELECT sum(n) FROM (SELECT n FROM e LIMIT 3)", "6", true},
		{"SELECT count(*) FROM e a JOIN e b ON a.n = b.n + 1", "99", false},
		{"SELECT count(*) FROM (VALUES (1), (2), (300)) LEFT JOIN e ON n = column1 WHERE n IS NULL", "1", false},
		{"SELECT sum((SELECT count(*) FROM e WHERE n < column1)) FROM (VALUES (2), (3))", "3", false},
		{"SELECT min(n) FROM e; SELECT max(n) FROM e", "100", false},
		{"CREATE INDEX i ON e (n); DELETE FROM e WHERE n > 5; SELECT count(*) FROM e", "5", false},
		{"CREATE VIEW v AS SELECT n FROM e; SELECT count(*) FROM v a, v b", "10000", false},
		{"BEGIN; DELETE FROM e; ROLLBACK; DELETE FROM e WHERE n = 1; SELECT count(*) FROM e", "99", false},
		{"SELECT sql FROM sqlite_schema", `"CREATE TABLE ""e"" (""n"" INTEGER, ""name"" TEXT)"`, false},
	} {
		got, streamed, err := runOn(t, csv, c.script, func(string) {})
		if err != nil || got != c.want || streamed != c.streamed {
			t.Errorf("%s: %s, streamed %t, %v", c.script, got, streamed, err)
		}
	}
}

func TestColumnsBeyondTheSixtyFourth(t *testing.T) {
	var names, values []string
	for i := range 70 {
		names, values = append(names, fmt.Sprint("c", i)), append(values, fmt.Sprint(i))
	}
	csv := strings.Join(names, ",") + strings.Repeat("\n"+strings.Join(values, ","), 30_000)
	got, _, err := runOn(t, csv, "SELECT sum(c1), sum(c63), sum(c69), max(rowid) FROM e", func(string) {})
	if err != nil || got != "30000,1890000,2070000,30000" {
		t.Error(got, err)
	}
}

func TestAFailedScanIsAnError(t *testing.T) {
	got, _, err := runOn(t, "n\n1\n2\n", "SELECT sum(n) FROM e", func(path string) { _ = os.Truncate(path, 4) })
	if err == nil || !strings.Contains(err.Error(), "e.csv") {
		t.Error(got, err)
	}
}
