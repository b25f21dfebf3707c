// Package triggers has no code: its test runs triggers.sql.
package triggers

import (
	"bytes"
	_ "embed"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/lastseen-sql/lastseen/sqltests"
)

//go:embed triggers.sql
var script string

func TestTheCountFollowsTheTable(t *testing.T) {
	session := sqltests.Embedded.Open(t)
	run := func(format string, args ...any) []sqltests.Row {
		t.Helper()
		rows, err := session(fmt.Sprintf(format, args...))
		if err != nil {
			t.Fatal(err)
		}
		return rows
	}
	if got := run("%s", script); len(got) != 1 || string(got[0][0]) != "2" {
		t.Fatalf("the script gives %s, want 2", got)
	}

	random := rand.New(rand.NewPCG(9001, 0))
	changes := []string{
		"INSERT OR IGNORE INTO orders VALUES (%d, 'c%d')",
		"REPLACE INTO orders VALUES (%d, 'c%d')",
		"INSERT INTO orders VALUES (%d, 'c%d') ON CONFLICT DO UPDATE SET customer = excluded.customer",
		"UPDATE orders SET customer = nullif('c%[2]d', 'c7') WHERE id / 3 = %[1]d / 3",
		"DELETE FROM orders WHERE id = %d OR customer = 'c%d'",
	}
	for step := range 1500 {
		if step == 1000 {
			run("DELETE FROM orders")
		}
		run(changes[random.IntN(len(changes))], random.IntN(200), random.IntN(100))
		row := run(`SELECT distinct_count(s), (SELECT count(DISTINCT customer) FROM orders),
			s, coalesce((SELECT distinct_updates(customer, 1) FROM orders), (SELECT distinct_updates(0, 0))) FROM customers`)[0]
		if !bytes.Equal(row[0], row[1]) || !bytes.Equal(row[2], row[3]) {
			t.Fatalf("step %d: counted %s of %s customers, or the bytes are not those of a rebuild", step, row[0], row[1])
		}
	}
}
