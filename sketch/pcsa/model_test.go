package pcsa_test

import (
	"errors"
	"maps"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
)

// streams are long enough for every form, and for rows to be staged.
var streams = map[string]func(random *rand.Rand, i int64) (item, at int64){
	"in order":     func(_ *rand.Rand, i int64) (int64, int64) { return i, i },
	"reversed":     func(_ *rand.Rand, i int64) (int64, int64) { return i, -i },
	"shuffled":     func(r *rand.Rand, _ int64) (int64, int64) { return r.Int64N(100_000), r.Int64N(1e9) },
	"jittered":     func(r *rand.Rand, i int64) (int64, int64) { return r.Int64N(100_000), i + r.Int64N(2000) },
	"coarse ticks": func(r *rand.Rand, i int64) (int64, int64) { return r.Int64(), i / 200 },
	"few at the end": func(r *rand.Rand, i int64) (int64, int64) {
		return r.Int64N(max(100_000-i, 100)), i
	},
	"extreme times": func(r *rand.Rand, i int64) (int64, int64) {
		if i%1000 == 0 {
			return i, []int64{math.MinInt64, math.MaxInt64, -1 << 62, 1 << 62}[r.IntN(4)]
		}
		return i, i
	},
}

func TestStateMatchesBruteForce(t *testing.T) {
	const rows, width = 120_000, 4096
	for name, next := range streams {
		t.Run(name, func(t *testing.T) {
			random, s := rand.New(rand.NewPCG(1, 2)), mustNew(t, sketch.Params{})
			lastSeen, wantCells := map[int64]int64{}, map[int]int64{}
			for i := range int64(rows) {
				item, at := next(random, i)
				h := sketch.HashInt(item)
				s.Add(h, at)
				at = min(max(at, -1<<62), 1<<62)
				keepLatest(lastSeen, item, at)
				keepLatest(wantCells, bits.LeadingZeros64(h.H1)*width+int(h.H0%width), at)
			}
			sketchtest.Blob(t, s)
			gotCells := map[int]int64{}
			for index, stamp := range (*matrix.Store)(s).Matrix().All() {
				gotCells[index] = stamp.Time()
			}
			if !maps.Equal(gotCells, wantCells) {
				t.Errorf("the matrix differs from the model: %d cells, want %d", len(gotCells), len(wantCells))
			}
			times := slices.Sorted(maps.Values(lastSeen))
			floor := times[len(times)-257]
			later, _ := slices.BinarySearch(times, floor+1)
			if e, _ := s.Count(floor + 1); e.Lower != int64(len(times)-later) || e.Upper != e.Lower {
				t.Errorf("just after the floor: got %+v, want exactly %d", e, len(times)-later)
			}
			if e, _ := s.Count(floor); e.Lower == e.Upper {
				t.Errorf("at the floor: got %+v, want an estimate", e)
			}

			prepared := s.Clone().(*pcsa.Sketch)
			prepared.Prepare()
			for i := 0; i < len(times); i += 499 {
				want, _ := s.Count(times[i] + int64(i%2))
				if got, _ := prepared.Count(times[i] + int64(i%2)); got != want {
					t.Fatalf("since %d: %+v after Prepare, want %+v", times[i], got, want)
				}
			}
		})
	}
}

func keepLatest[K comparable](latest map[K]int64, key K, at int64) {
	if old, seen := latest[key]; !seen || at > old {
		latest[key] = at
	}
}

func TestPrepareEndsWithTheNextChange(t *testing.T) {
	s := mustNew(t, sketch.Params{})
	for round := range int64(3) {
		for i := range int64(10_000) {
			s.Add(sketch.HashInt(round<<32|i), i)
		}
		if e, _ := s.Count(0); e.Lower > 10_000*(round+1) || e.Upper < 10_000*(round+1) {
			t.Fatalf("round %d: got %+v", round, e)
		}
		s.Prepare()
	}
}

func TestBatchesEqualSingleAdds(t *testing.T) {
	items, texts, times := make([]int64, 70_000), make([]string, 70_000), make([]int64, 70_000)
	singly, ints, strings := mustNew(t, sketch.Params{}), mustNew(t, sketch.Params{}), mustNew(t, sketch.Params{})
	for i := range items {
		items[i], texts[i], times[i] = int64(i%60_000), strconv.Itoa(i%60_000), int64(i*7%70_001)
		singly.Add(sketch.HashInt(items[i]), times[i])
	}
	for from, size := 0, 0; from < len(items); from, size = from+size, size*2+1 {
		to := min(from+size, len(items))
		if err := errors.Join(ints.AddInts(items[from:to], times[from:to]), strings.AddStrings(texts[from:to], times[from:to])); err != nil {
			t.Fatal(err)
		}
	}
	sketchtest.SameBytes(t, "AddInts", ints, singly)
	sketchtest.SameBytes(t, "AddStrings", strings, singly)
	if ints.AddInts(items, times[1:]) == nil {
		t.Error("a batch with a time missing was taken")
	}
}

func TestMemoryFollowsTheItems(t *testing.T) {
	s := mustNew(t, sketch.Params{})
	for n := int64(1); n <= 2_000_000; n++ {
		s.Add(sketch.HashInt(n), n)
		s.Add(sketch.HashInt(n/2+1), n)
		if limit := min(256+64*n, 1<<20); int64(s.Size()) > limit {
			t.Fatalf("%d items take %d bytes, want at most %d", n, s.Size(), limit)
		}
	}
	item := int64(0)
	if allocations := testing.AllocsPerRun(1, func() {
		for range 1_000_000 {
			item--
			s.Add(sketch.HashInt(item), -item)
			s.Add(sketch.HashString("123e4567-e89b-12d3-a456-426614174000"), -item)
		}
	}); allocations != 0 {
		t.Errorf("%v allocations in a dense sketch", allocations)
	}
}

// An hour that a finer sketch's horizon has cut in two cannot be counted.
func TestFoldingRefusesAHalfForgottenTick(t *testing.T) {
	fine := mustNew(t, sketch.Params{Horizon: 10 * time.Hour})
	for minute := range int64(12*60 + 31) {
		fine.Add(sketch.HashInt(minute/5), minute*60e6)
	}
	if err := fine.Merge(mustNew(t, sketch.Params{Resolution: time.Hour, Horizon: 10 * time.Hour})); err != nil {
		t.Fatal(err)
	}
	var forgotten *sketch.ForgottenError
	if _, err := fine.Count(2 * 3600e6); !errors.As(err, &forgotten) || forgotten.Earliest != 3*3600e6 {
		t.Errorf("since 02:00: got %v", err)
	}
	if e, err := fine.Count(3 * 3600e6); err != nil || e.Count != 9*12+7 {
		t.Errorf("since 03:00: got %+v, %v", e, err)
	}
}
