package server

import (
	"path/filepath"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/mysqltest"
	"github.com/lastseen-sql/lastseen/sqltests"
)

// playSchemas plays each script of testdata/schemas, whose answers are MariaDB's.
func playSchemas(t *testing.T, open func(*testing.T) sqltests.Session) {
	scripts, err := filepath.Glob("testdata/schemas/*.sql")
	if len(scripts) == 0 {
		t.Fatalf("no scripts: %v", err)
	}
	for _, script := range scripts {
		t.Run(filepath.Base(script), func(t *testing.T) {
			if sqltests.RunPage(t, sqltests.Engine{Dialect: sqltests.MySQL, Open: open}, script, "") == 0 {
				t.Error("the script is empty")
			}
		})
	}
}

func TestSchemas(t *testing.T) {
	playSchemas(t, func(t *testing.T) sqltests.Session { return start(t).dial().Session })
}

// TestMariaDBGivesTheExpectedValues plays what the other tests expect of the server.
func TestMariaDBGivesTheExpectedValues(t *testing.T) {
	address := mysqltest.MariaDB(t, "analytics", "--character-set-server=utf8mb4", "--innodb-flush-method=nosync")
	empty := func(t *testing.T) mysqltest.Client {
		c := mysqltest.Dial(t, address)
		c.Run("DROP DATABASE analytics", "CREATE DATABASE analytics", "USE analytics")
		return c
	}
	playSchemas(t, func(t *testing.T) sqltests.Session { return empty(t).Session })
	checkInsertIDs(t, empty(t))
	checkLoads(t, empty(t))
	checkRandomLoads(t, start(t).dial(), empty(t))
}

func TestARebuiltTableKeepsWhatSQLiteAdded(t *testing.T) {
	s := start(t)
	c, file := s.dial(), s.file()
	c.Run("CREATE TABLE t (a INT, b VARCHAR(9) COLLATE utf8mb4_general_ci UNIQUE, CHECK (a > 0))", "INSERT INTO t VALUES (1, 'x')")
	file.Run("CREATE TABLE log (a)", "CREATE VIEW w AS SELECT a FROM t", "CREATE INDEX twice ON t (a * 2)",
		"CREATE TRIGGER logged AFTER INSERT ON t BEGIN INSERT INTO log VALUES (NEW.a); END")
	c.Run("ALTER TABLE t CHANGE a n BIGINT AFTER b", "INSERT INTO t VALUES ('y', 2)")
	file.Run("INSERT INTO t VALUES ('z', 3)", "ALTER TABLE t RENAME TO u", "VACUUM")
	file.Want("SELECT (SELECT sum(a) FROM log), sum(n), (SELECT tbl_name FROM sqlite_schema WHERE name = 'twice') FROM w", "5 6 u")
	c.Refuses("INSERT INTO u VALUES ('Z', 4)", "Error 1062")
	c.Refuses("INSERT INTO u VALUES ('a', 0)", "t_chk_1")
	c.Run("ALTER TABLE log RENAME COLUMN a TO n")
	c.Refuses("ALTER TABLE log MODIFY n INT", "made in SQLite")
}
