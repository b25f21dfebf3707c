package sqlite

import (
	"database/sql"
	"fmt"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/sketch"
)

// judgeTrials compares the sketch in each row of a query with the truth beside it.
func judgeTrials(t *testing.T, db *sql.DB, what, query string, params sketch.Params, args ...any) {
	t.Helper()
	rows, err := db.Query("WITH trials(s, truth) AS MATERIALIZED ("+query+") "+
		"SELECT distinct_count(s), distinct_lower(s), distinct_upper(s), truth FROM trials", args...)
	if err != nil {
		t.Fatal(err)
	}
	defer rows.Close()
	var tally sketchtest.Tally
	trials := 0
	for ; rows.Next(); trials++ {
		var e sketch.Estimate
		var truth int64
		if err := rows.Scan(&e.Count, &e.Lower, &e.Upper, &truth); err != nil {
			t.Fatal(err)
		}
		tally.Note(e, truth, params.Eps)
		if truth <= int64(params.Exact) && (e.Lower != truth || e.Upper != truth) {
			t.Errorf("%s: got %+v, want exactly %d", what, e, truth)
		}
	}
	if rows.Err() != nil || trials == 0 {
		t.Fatalf("%s: %d trials, error %v", what, trials, rows.Err())
	}
	tally.Judge(t, what, sketch.DefaultConfidence, 0)
}

var updatesMethods = []string{"method=counters", "method=sample", "method=singletons"}

// Trial n has about 50n items left, so the trials cross every change of form.
func TestUpdatesAgainstExactSQL(t *testing.T) {
	db := open(t, ":memory:")
	exec(t, db, "CREATE TABLE changes AS "+upTo+"SELECT n % 4000 AS item, CASE WHEN n <= 8000 THEN 1 ELSE -2 END AS delta FROM numbers", 9500)
	exec(t, db, "CREATE TABLE salts AS "+upTo+`SELECT n, (SELECT count(*) FROM
		(SELECT 1 FROM changes WHERE item < 1500 + 50 * n GROUP BY item HAVING sum(delta) > 0)) AS truth FROM numbers`, 50)
	for _, method := range updatesMethods {
		judgeTrials(t, db, method, `SELECT (SELECT distinct_updates(n * 10000 + item, delta, 0.1, ?)
			FROM changes WHERE item < 1500 + 50 * n), truth FROM salts`, sketch.Params{Eps: 0.1, Exact: 256}, method)
	}
}

func TestUpdatesOnAGitHistory(t *testing.T) {
	db := open(t, ":memory:")
	loadEvents(t, db, "tldr-file-changes.csv.gz", "path", "sign")
	exec(t, db, "CREATE TABLE live AS SELECT x, sum(t) AS total FROM events GROUP BY x HAVING total > 0")
	const left = 38_491
	if truth := one[int](t, db, "SELECT count(*) FROM live"); truth != left {
		t.Fatalf("the file has %d paths left, want %d", truth, left)
	}
	for _, method := range updatesMethods {
		count := one[float64](t, db, "SELECT distinct_count(distinct_updates(x, t, NULL, ?)) FROM events", method)
		t.Logf("%s counts %v", method, count)
		if count < 0.98*left || count > 1.02*left {
			t.Errorf("%s: got %v, want %d within 2%%", method, count, left)
		}
		if !one[bool](t, db, "SELECT distinct_updates(x, t, NULL, ?1) = (SELECT distinct_updates(x, total, NULL, ?1) FROM live) FROM events", method) {
			t.Errorf("%s: the history and the paths that are left give different blobs", method)
		}
		judgeTrials(t, db, method, upTo+fmt.Sprintf("SELECT (SELECT distinct_updates(n || '/' || x, total, NULL, ?) FROM live), %d FROM numbers", left),
			sketch.Params{Eps: sketch.DefaultEps}, 15, method)
	}
}
