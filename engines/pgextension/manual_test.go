package main_test

import (
	"testing"

	"github.com/lastseen-sql/lastseen/sqltests"
)

func TestManual(t *testing.T) {
	unprepared := sqltests.Engine{Dialect: sqltests.Postgres, Open: func(t *testing.T) sqltests.Session { return emptyDatabase(t).rows }}
	if sqltests.RunPage(t, unprepared, "../../docs/postgres.md", "```sql postgres") == 0 {
		t.Error("none of its SQL was run")
	}
}
