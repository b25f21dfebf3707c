package main_test

import (
	"os"
	"os/exec"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/doctest"
	"github.com/lastseen-sql/lastseen/sqltests"
)

func TestGuide(t *testing.T) {
	db := emptyDatabase(t)
	folder := doctest.Guide(t)
	for _, script := range doctest.Blocks(t, "guide.md", "sh") {
		command := exec.Command("sh", "-ec", script)
		command.Dir, command.Env = folder, append(os.Environ(), "SITE="+db.URL)
		if output, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, output)
		}
	}
	loaded := sqltests.Engine{Dialect: sqltests.Postgres, Open: func(*testing.T) sqltests.Session { return db.rows }}
	if sqltests.RunPage(t, loaded, "../../docs/guide.md", "```sql postgres") == 0 {
		t.Error("none of its SQL was run")
	}
}
