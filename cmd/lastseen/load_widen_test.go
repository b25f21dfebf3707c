package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/pgtest"
)

// loadNights loads each night's rows from a file that the next replaces, and
// then compares the target with one full load of them all.
func loadNights(t *testing.T, into string, afterFirst func(), table func(name string) string) {
	const header = "buyer,at,month,price\n"
	file, all := filepath.Join(t.TempDir(), "sales.csv"), ""
	load := func(rows, target string) string {
		if err := os.WriteFile(file, []byte(header+rows), 0o600); err != nil {
			t.Fatal(err)
		}
		return mustRun(t, "load", "--from", file, "--item", "buyer", "--time", "at", "--by", "month", "--by", "price", "--into", into, "--target", target, "--incremental")
	}
	for night, rows := range []string{
		"a,2024-12-30,12,2\nb,2024-12-30,1,3\nc,2024-12-30,,\n",
		"d,2024-12-31,12,2\ne,2025-01-01,01,2.5\nf,2025-01-01,,\n",
		"g,2025-01-02,1,3\n",
	} {
		output := load(rows, "nightly")
		if strings.Count(output, "held whole numbers") != 2*(night%2) {
			t.Errorf("night %d: %s", night, output)
		}
		if night == 0 {
			afterFirst()
		}
		all += rows
	}
	load(all, "whole")
	const rows = "SELECT group_concat(quote(month) || quote(price) || hex(sketch) ORDER BY month) FROM "
	mustAnswer(t, "4,1", append(strings.Fields(table("nightly")+" "+table("whole")), "SELECT count(*), ("+rows+"nightly) = ("+rows+"whole) FROM nightly")...)
}

func TestWholeNumbersWidenInSQLite(t *testing.T) {
	db := filepath.Join(t.TempDir(), "out.db")
	t.Chdir(filepath.Dir(db))
	addOwn := func() {
		mustRun(t, "sql", "--db", db, "CREATE INDEX own ON nightly (price); CREATE VIEW prices AS SELECT price FROM nightly")
	}
	loadNights(t, db, addOwn, func(string) string { return "--db out.db" })
	mustAnswer(t, "7.5,1", "--db", db, "SELECT sum(price), (SELECT count(*) FROM sqlite_schema WHERE name = 'own') FROM prices")
}

func widenInPostgres(t *testing.T, db *pgtest.Database) {
	grant := func() { db.Run("GRANT SELECT ON nightly TO PUBLIC") }
	loadNights(t, db.URL, grant, func(name string) string { return fmt.Sprintf("--table %s=%s#%[1]s", name, db.URL) })
	if db.Text("SELECT has_table_privilege('public', 'nightly', 'SELECT')::text") != "true" {
		t.Error("the grant is gone")
	}
}

func TestLargeWholeNumbersAreNotRounded(t *testing.T) {
	db := filepath.Join(t.TempDir(), "out.db")
	args := []string{"load", "--from", "-", "--item", "u", "--time", "at", "--by", "id", "--into", db, "--target", "t", "--incremental"}
	for _, night := range []struct{ id, says string }{{"9007199254740993", "read 1 row"}, {"0.5", "too large"}} {
		var output strings.Builder
		run(t.Context(), args, strings.NewReader("u,at,id\na,2025-03-01,"+night.id+"\n"), &output, &output)
		if !strings.Contains(output.String(), night.says) {
			t.Errorf("%s: %s", night.id, &output)
		}
	}
	mustAnswer(t, "9007199254740993", "--db", db, "SELECT id FROM t")
}
