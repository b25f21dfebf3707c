package compound_test

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/lastseen-sql/lastseen/internal/algo/compound"
	"github.com/lastseen-sql/lastseen/internal/algo/compound/ahdv"
	"github.com/lastseen-sql/lastseen/internal/algo/compound/hdv"
	"github.com/lastseen-sql/lastseen/internal/algo/compound/ldv"
	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/sketch"
)

func counters(t rapid.TB) map[string]compound.Counter {
	sketched, err := compound.NewSketched(0.1)
	if err != nil {
		t.Fatal(err)
	}
	return map[string]compound.Counter{"ldv": new(ldv.Counter), "hdv": new(hdv.Counter), "ahdv": new(ahdv.Counter), "pcsa": sketched}
}

type row struct{ item, at int64 }

type report struct{ end, count int64 }

// bruteForce counts, when a row reaches an end, the rows before it that are in that window.
func bruteForce(rows []row, window, every int64) (reports []report, expired int) {
	end := rows[0].at - (rows[0].at%every+every)%every + every
	closeWindow := func(seen []row) {
		items := map[int64]bool{}
		for _, r := range seen {
			if r.at >= end-window && r.at < end {
				items[r.item] = true
			}
		}
		reports, end = append(reports, report{end, int64(len(items))}), end+every
	}
	for i, r := range rows {
		for r.at >= end {
			closeWindow(rows[:i])
		}
		if r.at < end-window {
			expired++
		}
	}
	closeWindow(rows)
	return reports, expired
}

// With at most 256 items, the sketch is exact too.
func TestEveryCounterAgreesWithBruteForce(t *testing.T) {
	sketchtest.Check(t, func(t *rapid.T) {
		every := rapid.SampledFrom([]int64{1, 10}).Draw(t, "every")
		window := every * rapid.Int64Range(1, 6).Draw(t, "length")
		items := rapid.SampledFrom([]int64{2, 20, 256}).Draw(t, "items")
		lateness := rapid.SampledFrom([]int64{1, 5, 80}).Draw(t, "lateness")
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		rows, now := make([]row, rapid.IntRange(1, 300).Draw(t, "rows")), int64(-100)
		for i := range rows {
			now += random.Int64N(2) + random.Int64N(41)/40*random.Int64N(100)
			rows[i] = row{random.Int64N(items), now - random.Int64N(lateness)}
		}
		want, wantExpired := bruteForce(rows, window, every)
		for name, counter := range counters(t) {
			var got []report
			q := compound.Query{
				Counter: counter, Window: time.Duration(window) * time.Microsecond, Every: time.Duration(every) * time.Microsecond,
				Report: func(end, count int64) error { got = append(got, report{end, count}); return nil },
			}
			expired := 0
			for _, r := range rows {
				if arrival, err := q.Add(sketch.HashInt(r.item), r.at); err != nil {
					t.Fatal(err)
				} else if arrival == compound.Expired {
					expired++
				}
			}
			if err := q.Finish(); err != nil || !slices.Equal(got, want) || expired != wantExpired {
				t.Fatalf("%s: got %v with %d expired (error %v), want %v with %d", name, got, expired, err, want, wantExpired)
			}
		}
	})
}

func TestMemoryIsBoundedOnAnEndlessStream(t *testing.T) {
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	for name, counter := range counters(t) {
		q := compound.Query{Counter: counter, Window: 100 * time.Microsecond, Every: 50 * time.Microsecond, Report: func(_, _ int64) error { return nil }}
		before := heap()
		for i := range int64(500_000) { // 8 MB of items
			if _, err := q.Add(sketch.HashInt(i), i); err != nil {
				t.Fatal(err)
			}
		}
		if grown := heap() - before; grown > 1<<20 {
			t.Errorf("%s holds %d bytes", name, grown)
		}
		runtime.KeepAlive(counter)
	}
}
