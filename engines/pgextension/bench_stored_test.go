//go:build linux

package main_test

import (
	"database/sql"
	"fmt"
	"testing"

	"github.com/lastseen-sql/lastseen/engines/sqlite"
	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
)

// BenchmarkStored times work on a table of daily sketches, each of one tick and
// 20,000 items, of which half were there the day before. Ours are timed both in
// the extension and in embedded SQLite.
func BenchmarkStored(b *testing.B) {
	const items = 20_000
	db, days := withHLL(b), max(workload.Rows()/items, 100)
	db.Run(fmt.Sprintf(`CREATE TABLE built AS SELECT day, t, distinct_window(x, t, NULL, 'resolution=1d') AS s, hll_add_agg(hll_hash_bigint(x), 13) AS h
		FROM generate_series(1, %[1]d) day, LATERAL (SELECT generate_series(day * %[2]d / 2 + 1, day * %[2]d / 2 + %[2]d) AS x,
			1772323200 + day * 86400 AS t) seen GROUP BY day, t;
		CREATE TABLE ours AS SELECT day, t, s FROM built;
		CREATE TABLE theirs AS SELECT day, h FROM built`, days, items))
	embedded := copyToSQLite(b, db)
	for _, work := range []struct{ name, ours, theirs string }{
		{"merge", "SELECT distinct_count(distinct_merge(s)) FROM ours", "SELECT #hll_union_agg(h) FROM theirs"},
		{"count", "SELECT sum(distinct_count(s)) FROM ours", "SELECT sum(#h) FROM theirs"},
		{"add", "SELECT count(distinct_add(s, -day, t)) FROM ours", "SELECT count(hll_add(h, hll_hash_bigint(-day))) FROM theirs"},
	} {
		b.Run(work.name, func(b *testing.B) {
			wantClose(b, db.number(work.ours), db.number(work.theirs))
			wantClose(b, embedded(work.ours), db.number(work.theirs))
			seconds := race(b, db.running(work.theirs), db.running(work.ours), func() { embedded(work.ours) })
			b.ReportMetric(seconds[0]*1e6/float64(days), "hll-µs")
			b.ReportMetric(seconds[1]/seconds[0], "postgres/hll")
			b.ReportMetric(seconds[2]/seconds[0], "sqlite/hll")
		})
	}
}

// copyToSQLite copies the table ours, and returns a way to ask it for a number.
func copyToSQLite(b *testing.B, db database) func(query string) float64 {
	if err := sqlite.Register(); err != nil {
		b.Fatal(err)
	}
	copied, err := sql.Open("sqlite", ":memory:")
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { copied.Close() })
	copied.SetMaxOpenConns(1)
	values := db.Text(`SELECT string_agg(format('(%s, %s, x''%s'')', day, t, encode(s, 'hex')), ', ' ORDER BY day) FROM ours`)
	if _, err := copied.Exec("CREATE TABLE ours (day, t, s); INSERT INTO ours VALUES " + values); err != nil {
		b.Fatal(err)
	}
	return func(query string) (answer float64) {
		if err := copied.QueryRow(query).Scan(&answer); err != nil {
			b.Fatal(err)
		}
		return answer
	}
}
