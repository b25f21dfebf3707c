package sqlite

import (
	"testing"

	"github.com/lastseen-sql/lastseen/sketch"
)

// Each trial has objects of its own, which cross a 20 by 20 grid, and asks for
// its own rectangle and since.
func TestWithinAgainstExactSQL(t *testing.T) {
	db := open(t, ":memory:")
	exec(t, db, "CREATE TABLE pings AS "+upTo+`SELECT n % 2503 AS object, n * 7919 % 199 / 10.0 - 10 AS x,
		n * 104729 % 197 / 10.0 - 10 AS y, n AS at FROM numbers`, 6000)
	exec(t, db, "CREATE TABLE asks AS "+upTo+`SELECT n, -n % 11 AS x1, -n % 7 AS y1, n % 9 AS x2, n % 10 AS y2, n * 30 AS since FROM numbers`, 100)
	judgeTrials(t, db, "rectangles", `SELECT
		distinct_trim(distinct_within((SELECT distinct_range(n * 10000 + object, x, y, at, 1, 0.1) FROM pings), x1, y1, x2, y2), since),
		(SELECT count(DISTINCT object) FROM pings WHERE x >= x1 AND y >= y1 AND x < x2 + 1 AND y < y2 + 1 AND at >= since) FROM asks`,
		sketch.Params{Eps: 0.1, Exact: 256})
}
