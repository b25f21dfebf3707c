package set_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/exact"
	"github.com/lastseen-sql/lastseen/sketch/kskb"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
	"github.com/lastseen-sql/lastseen/sketch/sample"
	"github.com/lastseen-sql/lastseen/sketch/set"
)

// must passes on a result whose error would be the test's own fault.
func must[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

// span is the items from its first up to its second.
type span [2]int64

func build(method string, params sketch.Params, items span) sketch.Sketch {
	if method == "sample" {
		s := must(sample.New(params))
		for item := items[0]; item < items[1]; item++ {
			must(0, s.Update(sketch.HashInt(item), 1))
		}
		return s
	}
	var s sketch.Window = must(kskb.New(params))
	if method == "exact" {
		s = must(exact.New(params))
	}
	for item := items[0]; item < items[1]; item++ {
		s.Add(sketch.HashInt(item), item%7)
	}
	return s
}

func count(s sketch.Sketch) sketch.Estimate {
	if timed, ok := s.(sketch.Timed); ok {
		return must(timed.Count(sketch.AllTime))
	}
	return must(s.(interface {
		Count() (sketch.Estimate, error)
	}).Count())
}

// expression is a sketch, with a model of its items.
type expression struct {
	sketch sketch.Sketch
	has    func(item int64) bool
}

const universe = 1500

func drawExpression(t *rapid.T, depth int) expression {
	if depth == 0 {
		first := rapid.SampledFrom([]int64{0, 3, 400}).Draw(t, "first")
		items := span{first, first + rapid.SampledFrom([]int64{0, 1, 12, 300, 1100}).Draw(t, "size")}
		params := sketch.Params{Eps: rapid.SampledFrom([]float64{0.2, 0.2, 0.5}).Draw(t, "eps"), Exact: 16}
		s := build(rapid.SampledFrom([]string{"kskb", "exact", "sample"}).Draw(t, "method"), params, items)
		return expression{s, func(item int64) bool { return item >= items[0] && item < items[1] }}
	}
	a, b := drawExpression(t, rapid.IntRange(0, depth-1).Draw(t, "left")), drawExpression(t, rapid.IntRange(0, depth-1).Draw(t, "right"))
	return drawOperation(t, a, b)
}

func drawOperation(t *rapid.T, a, b expression) expression {
	switch rapid.IntRange(0, 2).Draw(t, "operation") {
	case 0:
		s := must(set.Intersect(a.sketch, b.sketch))
		if count(s).Count > min(count(a.sketch).Count, count(b.sketch).Count) {
			t.Fatalf("an intersection of %v and %v counts %v", count(a.sketch), count(b.sketch), count(s))
		}
		sketchtest.SameBytes(t, "the other order", must(set.Intersect(b.sketch, a.sketch)), s)
		return expression{s, func(item int64) bool { return a.has(item) && b.has(item) }}
	case 1:
		s := must(set.Except(a.sketch, b.sketch))
		if count(s).Count > count(a.sketch).Count {
			t.Fatalf("a part of %v counts %v", count(a.sketch), count(s))
		}
		return expression{s, func(item int64) bool { return a.has(item) && !b.has(item) }}
	}
	return expression{must(set.Union(a.sketch, b.sketch)), func(item int64) bool { return a.has(item) || b.has(item) }}
}

func TestAnyExpressionSamplesExactlyItsItems(t *testing.T) {
	sketchtest.Check(t, func(t *rapid.T) {
		x := drawExpression(t, 3)
		sketchtest.Blob(t, x.sketch)
		hashes, theta, _ := x.sketch.(*set.Sketch).ThetaSample()
		want := map[uint64]bool{}
		for item := range int64(universe) {
			if hash := sketch.HashInt(item).H0 >> 1; x.has(item) && hash < theta {
				want[hash] = true
			}
		}
		for _, hash := range hashes {
			if !want[hash] {
				t.Fatalf("hash %x is not of an item in the set", hash)
			}
		}
		if e := count(x.sketch); len(hashes) != len(want) || e.Lower < int64(len(want)) || e.Lower > e.Count || e.Count > e.Upper {
			t.Fatalf("%d hashes and a count of %v, want %d hashes", len(hashes), e, len(want))
		}
	})
}

func TestUnionsGiveTheSameBytesInAnyOrder(t *testing.T) {
	sketchtest.Check(t, func(t *rapid.T) {
		a, b, c := drawExpression(t, 1).sketch, drawExpression(t, 1).sketch, drawExpression(t, rapid.IntRange(0, 1).Draw(t, "depth")).sketch
		checkUnions(t, a, b, c)
	})
}

func checkUnions(t *rapid.T, a, b, c sketch.Sketch) {
	want := must(set.Union(a, b, c))
	sketchtest.SameBytes(t, "another order", must(set.Union(c, a, b)), want)
	sketchtest.SameBytes(t, "a repeat", must(set.Union(must(set.Union(b, c)), must(set.Union(a, b)))), want)
	twice := a.Clone()
	must(0, twice.Merge(twice))
	sketchtest.SameBytes(t, "a merge with itself", twice, a)
}

func TestBoundsHoldForEveryOverlap(t *testing.T) {
	const trials, size = 300, 4000
	params := sketch.Params{Eps: 0.15, Exact: 16} // samples one item in 23
	random := rand.New(rand.NewPCG(9001, 6))
	overlaps := []int64{0, 1, 5, 20, 60, 400, 3990}
	missed, sums := make([]int, 2*len(overlaps)), make([]float64, len(overlaps))
	for range trials {
		base := random.Int64N(1 << 60)
		a := build("kskb", params, span{base, base + size})
		for i, overlap := range overlaps {
			b := build("kskb", params, span{base + size - overlap, base + 2*size - overlap})
			both, only := count(must(set.Intersect(a, b))), count(must(set.Except(a, b)))
			sums[i] += float64(both.Count)
			if overlap < both.Lower || overlap > both.Upper {
				missed[2*i]++
			}
			if size-overlap < only.Lower || size-overlap > only.Upper {
				missed[2*i+1]++
			}
		}
	}
	for i, overlap := range overlaps {
		if most := int(trials*0.05 + 3.5*math.Sqrt(trials*0.05*0.95)); max(missed[2*i], missed[2*i+1]) > most {
			t.Errorf("overlap %d: the bounds missed %v times of %d", overlap, missed[2*i:2*i+2], trials)
		}
		if mean := sums[i] / trials; math.Abs(mean-float64(overlap)) > 3.5*math.Sqrt(23*float64(overlap)/trials) {
			t.Errorf("overlap %d: the mean count is %.1f", overlap, mean)
		}
	}
}

func TestExactInputsStayExactAtAnySize(t *testing.T) {
	params := sketch.Params{Eps: 0.5}
	a, b := build("exact", params, span{0, 30_000}), build("exact", params, span{20_000, 45_000})
	either := must(set.Union(must(set.Except(a, b)), must(set.Except(b, a))))
	if got := count(either); got != (sketch.Estimate{Count: 35_000, Lower: 35_000, Upper: 35_000}) {
		t.Errorf("got %v", got)
	}
}

func TestAnExactInputDoesNotCoarsenASample(t *testing.T) {
	all, fine := build("exact", sketch.Params{Eps: 0.5}, span{0, 5000}), build("kskb", sketch.Params{}, span{1000, 9000})
	if got := count(must(set.Intersect(all, fine))); got != (sketch.Estimate{Count: 4000, Lower: 4000, Upper: 4000}) {
		t.Errorf("got %v", got)
	}
}

func TestASampleAndASketchWithoutOneAreRefused(t *testing.T) {
	a := build("kskb", sketch.Params{}, span{0, 10})
	for _, other := range []sketch.Sketch{nil, must(pcsa.New(sketch.Params{}))} {
		for _, operation := range []func(sketch.Sketch, ...sketch.Sketch) (*set.Sketch, error){set.Intersect, set.Except, set.Union} {
			_, first := operation(other, a)
			if _, second := operation(a, other); !errors.Is(first, sketch.ErrMismatch) || !errors.Is(second, sketch.ErrMismatch) {
				t.Errorf("got %v and %v", first, second)
			}
		}
	}
}

func TestACohortInALargeSetHasNoBias(t *testing.T) {
	const trials, large = 300, 5000
	params := sketch.Params{Eps: 0.1, Exact: 16} // samples one item in 13
	for _, c := range []struct{ size, shared int64 }{{100, 100}, {100, 95}, {1000, 1000}, {1000, 500}} {
		var mean float64
		for trial := range int64(trials) {
			first := trial << 32
			cohort := build("kskb", params, span{first - c.size + c.shared, first + c.shared})
			mean += float64(count(must(set.Intersect(cohort, build("kskb", params, span{first, first + large})))).Count) / trials
		}
		if math.Abs(mean/float64(c.shared)-1) > 0.02 {
			t.Errorf("%+v: the mean count is %.1f", c, mean)
		}
	}
}
