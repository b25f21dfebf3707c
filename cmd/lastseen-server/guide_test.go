package main

import (
	"path/filepath"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/doctest"
	"github.com/lastseen-sql/lastseen/internal/testkit/mysqltest"
	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
	"github.com/lastseen-sql/lastseen/sqltests"
)

func TestGuide(t *testing.T) {
	file := filepath.Join(doctest.Guide(t), "site.db")
	engine := sqltests.Engine{Dialect: sqltests.MySQL, Open: func(t *testing.T) sqltests.Session {
		return mysqltest.Dial(t, launch(t, file, "").address).Session
	}}
	if sqltests.RunPage(t, engine, filepath.Join(testenv.Root(), "docs", "guide.md"), "```sql mysql") == 0 {
		t.Error("none of its SQL was run")
	}
}
