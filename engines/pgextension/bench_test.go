//go:build linux

package main_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
)

// withHLL has both extensions, and enough work_mem for either to hash 100 groups.
func withHLL(b *testing.B) database {
	db := newDatabase(b)
	if db.try("CREATE EXTENSION hll") != nil {
		testenv.Missing(b, "postgresql-hll (apt: postgresql-15-hll)")
	}
	db.Run(serially + "; SET work_mem = '64MB'")
	return db
}

// fillVisits makes the table visits(x, t, g) of the shared workload, with 100 groups.
func (db database) fillVisits(itemType string) {
	rows := workload.Rows()
	items, times := workload.Items(rows), workload.Times(rows, int(workload.Span/1e6))
	db.Run("CREATE UNLOGGED TABLE visits (x " + itemType + " NOT NULL, t timestamptz NOT NULL, g int NOT NULL)")
	_, err := db.CopyFrom(db.tb.Context(), pgx.Identifier{"visits"}, []string{"x", "t", "g"}, pgx.CopyFromSlice(rows, func(i int) ([]any, error) {
		row := []any{items[i], time.UnixMicro(times[i]), i % 100}
		if itemType == "text" {
			row[0] = workload.Text(items[i])
		}
		return row, nil
	}))
	if err != nil {
		db.tb.Fatal(err)
	}
	db.Run("VACUUM (FREEZE, ANALYZE) visits")
}

// race runs the steps in turn, five times for each turn of the benchmark, and
// returns the median seconds of each.
func race(b *testing.B, steps ...func()) []float64 {
	seconds := make([][]float64, len(steps))
	for b.Loop() {
		for range 5 {
			for i, step := range steps {
				start := time.Now()
				step()
				seconds[i] = append(seconds[i], time.Since(start).Seconds())
			}
		}
	}
	b.ReportMetric(0, "ns/op")
	medians := make([]float64, len(steps))
	for i, s := range seconds {
		slices.Sort(s)
		medians[i] = s[len(s)/2]
	}
	return medians
}

func (db database) running(query string) func() { return func() { db.Run(query) } }

func (db database) number(query string) float64 {
	n, err := strconv.ParseFloat(db.Text(query), 64)
	if err != nil {
		db.tb.Fatal(err)
	}
	return n
}

// wantClose makes sure that both sides did the same work.
func wantClose(b *testing.B, ours, theirs float64) {
	if theirs == 0 || math.Abs(ours/theirs-1) > 0.06 {
		b.Fatalf("we count %.0f, and postgresql-hll %.0f", ours, theirs)
	}
}

func BenchmarkWindow(b *testing.B) {
	for _, itemType := range []string{"bigint", "text"} {
		b.Run(itemType, func(b *testing.B) {
			db := withHLL(b)
			db.fillVisits(itemType)
			for _, groups := range [][2]string{{"1", ""}, {"100", " GROUP BY g"}} {
				from := " FROM visits" + groups[1]
				ours, theirs := "SELECT distinct_window(x, t) AS s"+from, "SELECT hll_add_agg(hll_hash_"+itemType+"(x), 13) AS s"+from
				wantClose(b, db.number("SELECT sum(distinct_count(s)) FROM ("+ours+") q"), db.number("SELECT sum(#s) FROM ("+theirs+") q"))
				b.Run("groups="+groups[0], func(b *testing.B) {
					seconds := race(b, db.running(ours), db.running(theirs), db.running("SELECT count(x), count(t)"+from))
					b.ReportMetric(seconds[0], "window-s")
					b.ReportMetric(seconds[0]/seconds[1], "window/hll")
					b.ReportMetric(seconds[0]/seconds[2], "window/scan")
				})
				b.Run("worker/groups="+groups[0], func(b *testing.B) { compareGains(b, db, ours, "SELECT count(*)"+from) })
			}
			if itemType == "bigint" {
				b.Run("exact", func(b *testing.B) {
					seconds := race(b, db.running("SELECT distinct_window(x, t) FROM visits"), db.running("SELECT count(DISTINCT x) FROM visits"))
					b.ReportMetric(seconds[1]/seconds[0], "times-faster")
				})
			}
		})
	}
}

// compareGains reports how much faster each query is with one worker beside the leader.
func compareGains(b *testing.B, db database, ours, count string) {
	const withWorker = "SET LOCAL max_parallel_workers_per_gather = 1; "
	db.Run("BEGIN; " + withWorker)
	db.plans(ours, `Partial Mode: "Partial"`, "Workers Launched: 1")
	db.Run("COMMIT")
	seconds := race(b, db.running(ours), db.running(withWorker+ours), db.running(count), db.running(withWorker+count))
	gain, countGain := seconds[0]/seconds[1], seconds[2]/seconds[3]
	b.ReportMetric(gain, "gain")
	b.ReportMetric(countGain, "count-gain")
	b.ReportMetric(gain/countGain, "gain/count-gain")
}

// The peak is of the whole backend, with the pages of shared buffers that it touched.
func BenchmarkMillionGroups(b *testing.B) {
	db, groups := newDatabase(b), workload.Rows()/10
	db.Run(fmt.Sprintf(`CREATE UNLOGGED TABLE visits AS SELECT n AS x, timestamptz '2026-03-01Z' + n * interval '1 second' AS t, n %% %d AS g
		FROM generate_series(1, %d) n; ANALYZE visits`, groups, workload.Rows()))
	for _, plan := range [][2]string{{"default", ""}, {"hashed", "SET enable_sort = off; SET work_mem = '100GB'; SET lastseen.max_memory = '1GB'"}} {
		b.Run(plan[0], func(b *testing.B) {
			backend := db.another()
			backend.Run(serially + ";" + plan[1])
			for b.Loop() {
				backend.gives("SELECT count(s) FROM (SELECT distinct_window(x, t) AS s FROM visits GROUP BY g) groups", strconv.Itoa(groups))
			}
			b.ReportMetric(float64(status(b, backend.proc(), "VmHWM", 10))/1024, "peak-MiB")
		})
	}
}

func BenchmarkFirstCall(b *testing.B) {
	db := newDatabase(b)
	var milliseconds []float64
	for b.Loop() {
		for range 11 {
			backend := db.another()
			backend.Run("SELECT length('')")
			start := time.Now()
			backend.Run("SELECT distinct_count(NULL)")
			milliseconds = append(milliseconds, time.Since(start).Seconds()*1000)
			b.ReportMetric(backend.ownMiB(), "backend-MiB")
			backend.Close(b.Context())
		}
	}
	slices.Sort(milliseconds)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(milliseconds[len(milliseconds)/2], "first-call-ms")
}
