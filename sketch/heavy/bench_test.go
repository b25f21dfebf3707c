package heavy_test

import (
	"database/sql"
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/engines/sqlite"
	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/heavy"
	"github.com/lastseen-sql/lastseen/sqltests"
)

// keyOf gives a tenth of the items to ten keys, and the rest to a million.
func keyOf(item int64) int64 {
	if item%10 == 0 {
		return item / 10 % 10
	}
	return item / 10 % 1_000_000
}

// BenchmarkAgainstGroupBy asks embedded SQLite for the top ten of a million keys.
// The target for x-faster is 3.
func BenchmarkAgainstGroupBy(b *testing.B) {
	succeed(b, sqlite.Register())
	db, err := sql.Open("sqlite", ":memory:")
	succeed(b, err)
	defer db.Close()
	db.SetMaxOpenConns(1)
	run := func(query string) (result string, took time.Duration) {
		start := time.Now()
		rows, err := sqltests.ReadRows(db.Query(query))
		succeed(b, err)
		if len(rows) > 0 {
			result = string(rows[0][0])
		}
		return result, time.Since(start)
	}
	// As keyOf. A fifth of the rows repeat an earlier one.
	run(fmt.Sprintf(`CREATE TABLE flows AS WITH RECURSIVE r(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM r WHERE n + 1 < %[1]d),
		items AS (SELECT n, CASE WHEN n %% 5 = 4 THEN n / 10 * 5 ELSE n END * 2654435761 %% 4294967291 AS x FROM r)
		SELECT CASE WHEN x %% 10 = 0 THEN x / 10 %% 10 ELSE x / 10 %% 1000000 END AS source, x AS host, %d + n * %d / %[1]d AS at FROM items`,
		workload.Rows(), workload.Start/1e6, workload.Span/1e6))
	ours, theirs := time.Hour, time.Hour
	for b.Loop() {
		top, took := run(`SELECT distinct_top(distinct_heavy(source, host, at), 10) FROM flows`)
		ours = min(ours, took)
		first, took := run(`SELECT source FROM flows GROUP BY source ORDER BY count(DISTINCT host) DESC LIMIT 10`)
		theirs = min(theirs, took)
		if !strings.Contains(top, `"key":`+first+`,`) {
			b.Fatalf("%s lacks key %s", top, first)
		}
	}
	b.ReportMetric(float64(ours)/float64(workload.Rows()), "ns/row")
	b.ReportMetric(float64(theirs)/float64(ours), "x-faster")
}

// BenchmarkMemory reports the most that a sketch of a million keys ever takes: by
// its own count, and as the live heap. The target is 32 MiB.
func BenchmarkMemory(b *testing.B) {
	items, times := workload.Items(workload.Rows()), workload.Times(workload.Rows(), workload.Rows())
	liveHeap := func() int {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int(stats.HeapAlloc)
	}
	for _, name := range []string{"integer-keys", "text-keys"} {
		b.Run(name, func(b *testing.B) {
			var size, heap int
			for b.Loop() {
				before, s := liveHeap(), build(b, sketch.Params{}, nil)
				for i, item := range items {
					key := heavy.Key{Int: keyOf(item)}
					if name == "text-keys" {
						key = text(workload.Text(key.Int))
					}
					succeed(b, s.Add(key, sketch.HashInt(item), times[i]))
					size = max(size, s.Size())
					if i%100_000 == 0 {
						heap = max(heap, liveHeap()-before)
					}
				}
			}
			b.ReportMetric(float64(size)/(1<<20), "size-MiB")
			b.ReportMetric(float64(heap)/(1<<20), "heap-MiB")
		})
	}
}
