package server

import (
	"fmt"
	"net"
	"strings"
	"testing"

	sqle "github.com/dolthub/go-mysql-server"
	"github.com/dolthub/go-mysql-server/memory"
	gms "github.com/dolthub/go-mysql-server/server"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/lastseen-sql/lastseen/internal/testkit/mysqltest"
)

// A probe returns what a server makes of something.
type probe func(t *testing.T, address string) string

// storageFaults are the engine's faults whose remedies need the store or the
// socket, and so cannot stand in the table of package corrections.
var storageFaults = []struct {
	fault, remedy string
	probe         probe
	right         string
}{
	{"LOAD DATA breaks MySQL's rules", "loaddata", loadProbe, "a\"b; NULL 0"},
	{"a client that does not wait is taken for gone", "server/hangup.go", pipelineProbe, "true"},
	{"an upsert has a stale insert id", "store/ids.go", upsertProbe, "1"},
	{"an update of case alone is dropped", "store/plans.go", script(
		"CREATE TABLE t (v CHAR(3) COLLATE utf8mb4_general_ci); INSERT INTO t VALUES ('ann'); UPDATE t SET v = 'Ann'; SELECT v FROM t"), "Ann"},
	{"a clause of ALTER TABLE does not see the one before", "server/alter.go", script(
		"CREATE TABLE t (a INT); ALTER TABLE t CHANGE a b INT, ADD INDEX (b); SELECT count(b) FROM t"), "0"},
	{"a column with a CHECK cannot be renamed", "store/rename.go", script(
		"CREATE TABLE t (a INT CHECK (a > 0)); ALTER TABLE t RENAME COLUMN a TO b; SELECT count(b) FROM t"), "0"},
	{"information_schema has no views or triggers", "store/show.go", script(
		"CREATE VIEW w AS SELECT 1; SELECT count(*) FROM information_schema.views"), "1"},
	{"a view is shown without its columns", "store/show.go", script(
		"CREATE VIEW w (a) AS SELECT 1; SHOW CREATE VIEW w"), "w CREATE VIEW `w` (`a`) AS SELECT 1"},
	{"a table is shown with a collation that MariaDB lacks", "store/show_table.go", script(
		"CREATE TABLE t (a INT); SHOW CREATE TABLE t"), "t CREATE TABLE `t` (\n  `a` int\n) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 /*!80000"},
	{"MariaDB's spellings of a table are refused", "dialect", script(
		"CREATE TABLE t (y YEAR(4), v CHAR(1) COLLATE utf8mb4_nopad_bin); SELECT count(*) FROM t"), "0"},
	{"warnings are listed backwards", "store/warnings.go", script(
		"DROP TABLE IF EXISTS a, b; SHOW WARNINGS"), "Note 1051 Unknown table 'a'"},
}

// script gives the last statement's rows, or the first error.
func script(statements string) probe {
	return func(t *testing.T, address string) string {
		c, all := dialAnalytics(t, address), strings.Split(statements, "; ")
		for _, statement := range all[:len(all)-1] {
			if _, err := c.Rows(statement); err != nil {
				return err.Error()
			}
		}
		return c.Text(all[len(all)-1])
	}
}

func dialAnalytics(t *testing.T, address string) mysqltest.Client {
	c := mysqltest.Dial(t, address)
	c.Run("USE analytics")
	return c
}

func loadProbe(t *testing.T, address string) string {
	c := dialAnalytics(t, address)
	c.Run("CREATE TABLE t (v TEXT)", loadStatement(t, "\"a\"\"b\"\n\"NULL\"\n", "INTO TABLE t "+asCSV))
	return c.Text("SELECT v FROM t") + " " + c.Text("SELECT count(*) FROM t WHERE v IS NULL")
}

func pipelineProbe(t *testing.T, address string) string {
	raw := dialRaw(t, address)
	raw.query("CREATE TABLE analytics.t AS SELECT sleep(0.5) AS v")
	raw.query("BEGIN")
	return fmt.Sprint(raw.read()[0] == mysql.OKPacket)
}

func upsertProbe(t *testing.T, address string) string {
	c := dialAnalytics(t, address)
	c.Run("CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, k INT UNIQUE, n INT)", "INSERT INTO t (k) VALUES (1)", "INSERT INTO t (k) VALUES (2)")
	result, err := c.ExecContext(t.Context(), "INSERT INTO t (k) VALUES (1) ON DUPLICATE KEY UPDATE n = 1")
	if err != nil {
		t.Fatal(err)
	}
	id, _ := result.LastInsertId()
	return fmt.Sprint(id)
}

// startBare serves the engine as it comes, over its own tables.
func startBare(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	tables := memory.NewDBProvider(memory.NewDatabase("analytics"))
	bare, err := gms.NewServer(gms.Config{Listener: listener}, sqle.NewDefault(tables), sql.NewContext, memory.NewSessionBuilder(tables), nil)
	if err != nil {
		t.Fatal(err)
	}
	go bare.Listener.Accept()
	t.Cleanup(func() { _ = bare.Close() })
	return listener.Addr().String()
}

func TestTheEngineStillNeedsEachRemedy(t *testing.T) {
	for _, f := range storageFaults {
		t.Run(f.fault, func(t *testing.T) {
			if got := f.probe(t, start(t).Addr()); !strings.HasPrefix(got, f.right) {
				t.Errorf("got %q, want %q", got, f.right)
			}
			if strings.HasPrefix(f.probe(t, startBare(t)), f.right) {
				t.Errorf("the engine has this right: its remedy in internal/mysql/%s can go", f.remedy)
			}
		})
	}
}
