package mysql_test

import (
	"fmt"
	"strings"
	"testing"

	sqle "github.com/dolthub/go-mysql-server"
	"github.com/dolthub/go-mysql-server/memory"
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/lastseen-sql/lastseen/engines/mysql"
	"github.com/lastseen-sql/lastseen/sqlfuncs"
)

// The scripts and most other tests run over the wire, in internal/mysql/server.
// These are for an engine that is the user's own.

type countingBuilder struct{ calls *int }

func (b countingBuilder) Build(*sql.Context, sql.Node, sql.Row) (sql.RowIter, error) {
	*b.calls++
	return nil, nil
}

// ownEngine returns a function that gives a query's rows, or its error, as text.
func ownEngine(t *testing.T) func(string) string {
	provider := memory.NewDBProvider(memory.NewDatabase("app"))
	engine := sqle.NewDefault(provider)
	calls := 0
	engine.Analyzer.ExecBuilder.PriorityBuilder = countingBuilder{&calls}
	mysql.Register(engine)
	mysql.Register(engine)
	t.Cleanup(func() {
		if calls == 0 {
			t.Error("the engine's own PriorityBuilder was dropped")
		}
	})
	session := memory.NewSession(sql.NewBaseSession(), provider)
	session.SetCurrentDatabase("app")
	run := func(query string) string {
		ctx := sql.NewContext(t.Context(), sql.WithSession(session))
		var rows []sql.Row
		_, result, _, err := engine.Query(ctx, query)
		if err == nil {
			rows, err = sql.RowIterToRows(ctx, result)
		}
		if err != nil {
			return err.Error()
		}
		return fmt.Sprint(rows)
	}
	run("CREATE TABLE digits (d INT)")
	run("INSERT INTO digits VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9)")
	return run
}

func TestEveryFunctionIsThere(t *testing.T) {
	run := ownEngine(t)
	for _, function := range sqlfuncs.All() {
		if got := run("SELECT " + function.Name() + "()"); !strings.Contains(got, function.Usage()) {
			t.Errorf("%s without arguments: %s", function.Name(), got)
		}
	}
}

func TestAggregatesInEveryClause(t *testing.T) {
	run := ownEngine(t)
	const count = "distinct_count(distinct_window(d, d))"
	for _, step := range [][2]string{
		{"SELECT d % 3, " + count + " FROM digits GROUP BY 1 ORDER BY 1", "[[0 4] [1 3] [2 3]]"},
		{"SELECT d DIV 4 AS g FROM digits GROUP BY g HAVING " + count + " < 4", "[[2]]"},
		{"SELECT d DIV 7 AS g FROM digits GROUP BY g ORDER BY " + count, "[[1] [0]]"},
		{"SELECT (SELECT " + count + " FROM digits WHERE d <= o.d) FROM digits o WHERE o.d IN (1, 6) ORDER BY o.d", "[[2] [7]]"},
		{"WITH parts AS (SELECT distinct_window(d, d) AS s FROM digits GROUP BY d % 2) SELECT distinct_count(distinct_merge(s), 5) FROM parts", "[[5]]"},
		{"SELECT " + count + " FROM digits WHERE d > 9", "[[0]]"},
		{"CREATE VIEW parts AS SELECT distinct_window(d, d) AS s FROM digits GROUP BY d % 2", ""},
		{"CREATE TABLE kept AS SELECT distinct_merge(s) AS s FROM parts", ""},
		{"INSERT INTO kept SELECT distinct_window(d, d) FROM digits WHERE d < 2", ""},
		{"PREPARE counts FROM 'SELECT distinct_count(s, ?) AS n FROM kept ORDER BY n'", ""},
		{"SET @since = 1", ""},
		{"EXECUTE counts USING @since", "[[1] [9]]"},
		{"SELECT json_unquote(json_extract(distinct_info(s), '$.method')) FROM kept", "[[pcsa] [pcsa]]"},
		{"SELECT distinct_count(distinct_union(distinct_window('a', 1), distinct_window('A', 1)))", "[[2]]"},
		{"SELECT distinct_merge(DISTINCT s) FROM kept", "leave out DISTINCT"},
		{"SELECT distinct_window(point(1, 2), 1)", "distinct_window: argument 1: a value of type point"},
	} {
		if got := run(step[0]); !strings.Contains(got, step[1]) {
			t.Errorf("%s\n got %s\nwant %s", step[0], got, step[1])
		}
	}
}

func TestBadRowDoesNotHangGroupBy(t *testing.T) {
	run := ownEngine(t)
	const rows = " FROM digits a, digits b, digits c, digits e GROUP BY b.d"
	for query, want := range map[string]string{
		"SELECT distinct_window(a.d, if(a.d = 5, 'soon', '1'))" + rows:   `"soon" is not a time`,
		"SELECT sum(distinct_count(if(a.d = 5, 'junk', NULL)))" + rows:   `"junk" is not a sketch`,
		"SELECT 1" + rows + ", distinct_count(if(a.d = 5, 'key', NULL))": `"key" is not a sketch`,
	} {
		if got := run(query); !strings.Contains(got, want) {
			t.Errorf("%s\n got %.200s\nwant %s", query, got, want)
		}
	}
}
