package region_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
	"github.com/lastseen-sql/lastseen/sketch/region"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

// row has its place in hundredths, so that the model needs no floating point.
type row struct{ item, x, y, at int64 }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func units(hundredths int64) float64 { return float64(hundredths) / 100 }

func cellOf(hundredths, side int64) int64 { return (hundredths - (hundredths%side+side)%side) / side }

func build(t rapid.TB, side int64, params sketch.Params, rows []row) *region.Sketch {
	s := must(region.New(units(side), params))
	for _, r := range rows {
		if err := s.Add(sketch.HashInt(r.item), units(r.x), units(r.y), r.at); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

func stored(t rapid.TB, s sketch.Sketch) *region.Sketch {
	return must(sketchcodec.Decode(sketchtest.Blob(t, s))).(*region.Sketch)
}

const reach = 300 // of the rows from the origin

func drawRows(t *rapid.T) []row {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	items := rapid.SampledFrom([]int64{3, 300, 5000}).Draw(t, "items")
	ticks := rapid.SampledFrom([]int64{1, 5, 100, 1e5}).Draw(t, "ticks")
	crowd := rapid.SampledFrom([]int64{1, 15, reach}).Draw(t, "reach of half the rows")
	rows := make([]row, rapid.SampledFrom([]int{1, 10, 200, 2500}).Draw(t, "rows"))
	for i := range rows {
		most := []int64{crowd, reach}[i%2]
		rows[i] = row{random.Int64N(items), random.Int64N(2*most) - most, random.Int64N(2*most) - most, random.Int64N(ticks) - 50}
	}
	return rows
}

func drawSide(t *rapid.T) int64 { return rapid.SampledFrom([]int64{7, 10, 30, 100}).Draw(t, "cell") }

func drawParams(t *rapid.T) sketch.Params {
	return sketch.Params{
		Eps:        rapid.SampledFrom([]float64{0.1, 0.5}).Draw(t, "eps"),
		Exact:      rapid.SampledFrom([]int{256, 8, sketch.ExactNone}).Draw(t, "exact"),
		Resolution: rapid.SampledFrom([]time.Duration{0, 10, 1000}).Draw(t, "resolution") * time.Microsecond,
		Horizon:    rapid.SampledFrom([]time.Duration{0, 0, 55, 30000}).Draw(t, "horizon") * time.Microsecond,
	}
}

func TestWithinIsTheWindowOfTheTouchedCells(t *testing.T) {
	sketchtest.Check(t, func(t *rapid.T) {
		side, params, rows := drawSide(t), drawParams(t), drawRows(t)
		since := rapid.SampledFrom([]int64{sketch.AllTime, sketch.AllTime, rows[0].at}).Draw(t, "trim")
		s := build(t, side, params, rows)
		s.Trim(since)
		blob := sketchtest.Blob(t, s)
		window := func(keep func(row) bool) *pcsa.Sketch {
			w := must(pcsa.New(params))
			for _, r := range rows {
				if keep(r) {
					w.Add(sketch.HashInt(r.item), r.at)
				}
			}
			w.Trim(since)
			return w
		}
		for range 3 {
			corner := rapid.Int64Range(-reach-10, reach+10)
			xs, ys := rapid.SliceOfN(corner, 2, 2).Draw(t, "xs"), rapid.SliceOfN(corner, 2, 2).Draw(t, "ys")
			slices.Sort(xs)
			slices.Sort(ys)
			touches := func(n int64, ends []int64) bool {
				return cellOf(ends[0], side) <= cellOf(n, side) && cellOf(n, side) <= cellOf(ends[1], side)
			}
			want := window(func(r row) bool { return touches(r.x, xs) && touches(r.y, ys) })
			rect := region.Rect{X1: units(xs[0]), Y1: units(ys[0]), X2: units(xs[1]), Y2: units(ys[1])}
			sketchtest.SameBytes(t, "a rectangle of a blob", must(sketchcodec.Within(blob, rect)), want)
			sketchtest.SameBytes(t, "a rectangle in memory", must(s.Within(rect)), want)
		}

		all, inf := window(func(row) bool { return true }), math.Inf(1)
		sketchtest.SameBytes(t, "the plane", must(sketchcodec.Within(blob, region.Rect{X1: -inf, Y1: -inf, X2: inf, Y2: inf})), all)
		at := rapid.SampledFrom(rows).Draw(t, "since").at
		for _, s := range []*region.Sketch{s, stored(t, s)} {
			if got, want := fmt.Sprint(s.Count(at)), fmt.Sprint(all.Count(at)); got != want {
				t.Fatalf("since %d: got %s, want %s", at, got, want)
			}
		}
	})
}

func TestAnyMergeGivesTheBytesOfBuildingCoarser(t *testing.T) {
	sketchtest.Check(t, func(t *rapid.T) {
		side, a, rows := drawSide(t), drawParams(t), drawRows(t)
		b := a
		if rapid.Bool().Draw(t, "fold") {
			b = drawParams(t)
		}
		if a.Resolution != b.Resolution {
			a.Horizon, b.Horizon = 0, 0 // a horizon may cut a coarser tick in two
		}
		coarse := sketch.Params{
			Eps: max(a.Eps, b.Eps), Exact: min(a.Exact, b.Exact), Resolution: max(a.Resolution, b.Resolution), Horizon: min(a.Horizon, b.Horizon),
		}
		if coarse.Horizon == 0 {
			coarse.Horizon = max(a.Horizon, b.Horizon)
		}
		want := build(t, side, coarse, rows)
		slices.Reverse(rows)
		third := len(rows) / 3
		left, right := build(t, side, a, rows[third:2*third]), build(t, side, b, rows[:third+third/2])
		if rapid.Bool().Draw(t, "stored") {
			left, right = stored(t, left), stored(t, right)
		}
		before := right.Clone()
		if err := errors.Join(left.Merge(right), left.Merge(left), left.Merge(build(t, side, a, rows[2*third:]))); err != nil {
			t.Fatal(err)
		}
		sketchtest.SameBytes(t, "a merge of overlapping parts", left, want)
		sketchtest.SameBytes(t, "being merged into another", right, before)
	})
}

func TestCountFollowsLaterRows(t *testing.T) {
	s := stored(t, build(t, 10, sketch.Params{}, []row{{item: 1}}))
	if err := s.Add(sketch.HashInt(2), 5, 5, 1); err != nil || must(s.Count(0)).Count != 2 {
		t.Errorf("after an add: %+v, %v", must(s.Count(0)), err)
	}
	if err := s.Merge(build(t, 10, sketch.Params{}, []row{{item: 3}})); err != nil || must(s.Count(0)).Count != 3 {
		t.Errorf("after a merge: %+v, %v", must(s.Count(0)), err)
	}
	s.Trim(1)
	if must(s.Count(sketch.AllTime)).Count != 1 {
		t.Errorf("after a trim: %+v", must(s.Count(sketch.AllTime)))
	}
}

func TestABusyCellStaysSmall(t *testing.T) {
	s, w := must(region.New(1, sketch.Params{Eps: 0.1})), must(pcsa.New(sketch.Params{Eps: 0.1}))
	for i := range int64(500_000) {
		w.Add(sketch.HashInt(i), i)
		if err := s.Add(sketch.HashInt(i), 0.5, 0.5, i); err != nil {
			t.Fatal(err)
		}
	}
	if s.Size() > 2*w.Size() {
		t.Errorf("one cell takes %d bytes, and a window sketch of its rows %d", s.Size(), w.Size())
	}
	sketchtest.SameBytes(t, "a busy cell", must(s.Within(region.Rect{})), w)
}

func TestAGridTooFineIsRefused(t *testing.T) {
	s := must(region.New(0.001, sketch.Params{}))
	var err error
	for i := int64(0); err == nil && i < 4_000_000; i++ {
		err = s.Add(sketch.HashInt(i), float64(i%2000), float64(i/2000), 0)
	}
	_, encodeErr := sketchcodec.Encode(s)
	for _, err := range []error{err, encodeErr} {
		if !errors.Is(err, sketch.ErrTooLarge) || !strings.Contains(err.Error(), "raise cell from 0.001") {
			t.Errorf("got %v", err)
		}
	}
}
