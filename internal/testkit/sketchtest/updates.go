package sketchtest

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/lastseen-sql/lastseen/sketch"
)

// UpdatesMaker builds an empty sketch of the updates method under test.
type UpdatesMaker func(sketch.Params) (sketch.Updates, error)

type change struct{ item, delta int64 }

func (newSketch UpdatesMaker) build(t rapid.TB, params sketch.Params, changes ...change) sketch.Updates {
	s, err := newSketch(params)
	if err != nil {
		t.Fatal(err)
	}
	apply(t, s, changes...)
	return s
}

func apply(t rapid.TB, s sketch.Updates, changes ...change) {
	for _, c := range changes {
		if err := s.Update(sketch.HashInt(c.item), c.delta); err != nil {
			t.Fatal(err)
		}
	}
}

// drawChanges returns one positive row for each live item, and a shuffled
// history with the same totals, in which other items come and go.
func drawChanges(t *rapid.T) (live, history []change) {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	// Most sizes lie near the point where some k-set stops being retrievable.
	left := rapid.SampledFrom([]int{0, 1, 2, 3, 8, 100, 230, 256, 480, 780, 3000}).Draw(t, "left")
	gone := rapid.SampledFrom([]int{0, 5, 2000}).Draw(t, "gone")
	most := rapid.SampledFrom([]int64{1, 3, 1 << 48}).Draw(t, "largest delta")
	for i := range left + gone {
		item, extra, total := random.Int64(), 1+random.Int64N(most), int64(0)
		if i < left {
			total = 1 + random.Int64N(most)
			live = append(live, change{item, total})
		}
		history = append(history, change{item, total + extra}, change{item, -extra})
	}
	random.Shuffle(len(history), func(i, j int) { history[i], history[j] = history[j], history[i] })
	return live, history
}

func drawUpdatesParams(t *rapid.T) sketch.Params {
	return sketch.Params{
		Eps:        rapid.SampledFrom([]float64{0.05, 0.1, 0.5}).Draw(t, "eps"),
		Confidence: rapid.SampledFrom([]float64{0.95, 0.8}).Draw(t, "confidence"),
		Exact:      rapid.SampledFrom([]int{256, 600, 8, 1, sketch.ExactNone}).Draw(t, "exact"),
	}
}

// UpdatesLaws checks what must hold for any deltas: bytes that depend on the
// totals alone, exact small counts, and errors where no count would be right.
func UpdatesLaws(t *testing.T, newSketch UpdatesMaker) {
	for name, law := range map[string]func(*rapid.T){
		"BytesDependOnTheTotalsAlone":  newSketch.linearity,
		"FoldingEqualsBuildingCoarser": newSketch.folding,
	} {
		t.Run(name, func(t *testing.T) { Check(t, law) })
	}
	t.Run("NegativeTotalsAreAnError", newSketch.negative)
	t.Run("OverflowIsAnErrorInAnyOrder", newSketch.overflow)
	t.Run("SmallSketchesAreSmall", newSketch.small)
}

func (newSketch UpdatesMaker) linearity(t *rapid.T) {
	params := drawUpdatesParams(t)
	live, history := drawChanges(t)
	want, whole := newSketch.build(t, params, live...), newSketch.build(t, params, history...)
	SameBytes(t, "inserting and deleting", whole, want)

	n := int64(len(live))
	e, err := whole.Count()
	if err != nil || e.Lower > e.Count || e.Count > e.Upper {
		t.Fatalf("%d items: got %+v, %v", n, e, err)
	}
	if claimed := e.Lower == e.Upper; (claimed || len(live) <= params.Exact) && (e.Lower != n || e.Upper != n) {
		t.Fatalf("got %+v, want exactly %d", e, n)
	}

	// The parts of a shuffled history are negative.
	cuts := rapid.SliceOfN(rapid.IntRange(0, len(history)), 3, 3).Draw(t, "cuts")
	slices.Sort(cuts)
	stored := func(changes []change) sketch.Sketch {
		return decode(t, Blob(t, newSketch.build(t, params, changes...)))
	}
	parts := merge(t, stored(history[:cuts[0]]), newSketch.build(t, params, history[cuts[0]:cuts[1]]...))
	parts = merge(t, stored(history[cuts[1]:cuts[2]]), parts)
	apply(t, parts.(sketch.Updates), history[cuts[2]:]...)
	SameBytes(t, "a merge of parts", parts, want)

	apply(t, want, live...)
	SameBytes(t, "a merge with itself", merge(t, whole, whole), want)
}

func (newSketch UpdatesMaker) folding(t *rapid.T) {
	a, b := drawUpdatesParams(t), drawUpdatesParams(t)
	live, history := drawChanges(t)
	cut := rapid.IntRange(0, len(history)).Draw(t, "cut")
	left, right := sketch.Sketch(newSketch.build(t, a, history[:cut]...)), newSketch.build(t, b, history[cut:]...)
	if rapid.Bool().Draw(t, "stored") {
		left = decode(t, Blob(t, left))
	}
	before := right.Clone()
	coarse := sketch.Params{Eps: max(a.Eps, b.Eps), Confidence: min(a.Confidence, b.Confidence), Exact: min(a.Exact, b.Exact)}
	SameBytes(t, "folding", merge(t, left, right), newSketch.build(t, coarse, live...))
	SameBytes(t, "being merged into another", right, before)
}

// run gives delta to each item from first up to end.
func run(first, end, delta int64) []change {
	changes := make([]change, 0, end-first)
	for item := first; item < end; item++ {
		changes = append(changes, change{item, delta})
	}
	return changes
}

func (newSketch UpdatesMaker) negative(t *testing.T) {
	for name, changes := range map[string][]change{
		"one deletion":             {{1, -1}},
		"a sum of zero":            {{1, -1}, {2, 1}},
		"one among few":            append(run(0, 255, 5), change{-1, -1}),
		"only deletions":           run(0, 100_000, -1),
		"a hundredth of very many": append(run(0, 100_000, 1), run(-1000, 0, -1)...),
	} {
		s := newSketch.build(t, sketch.Params{}, changes...)
		if e, err := s.Count(); !errors.Is(err, sketch.ErrNegative) {
			t.Errorf("%s: got %+v, %v", name, e, err)
		}
	}
}

func (newSketch UpdatesMaker) overflow(t *testing.T) {
	const most = math.MaxInt64
	for _, changes := range [][]change{
		{{1, math.MinInt64}}, {{1, most}, {1, 1}}, {{1, most}, {2, 1}}, {{1, -most}, {1, -1}},
		{{1, most}, {1, most}, {1, -most}}, {{1, most}, {1, -most}, {1, most}}, {{1, -most}, {1, most}, {1, most}},
	} {
		s := newSketch.build(t, sketch.Params{})
		var err error
		for _, c := range changes {
			before := s.Clone()
			if err = s.Update(sketch.HashInt(c.item), c.delta); err != nil {
				SameBytes(t, "a refused update", s, before)
				break
			}
		}
		if !errors.Is(err, sketch.ErrOverflow) {
			t.Errorf("%v: got %v", changes, err)
		}
	}
	for _, items := range []int64{1, 100_000} {
		s := decode(t, Blob(t, newSketch.build(t, sketch.Params{}, run(0, items, most/items)...))).(sketch.Updates)
		before := s.Clone()
		if err := s.Merge(before); !errors.Is(err, sketch.ErrOverflow) {
			t.Errorf("merging %d huge totals: got %v", items, err)
		}
		SameBytes(t, "a refused merge", s, before)
		apply(t, s, run(0, items, -most/items)...)
		SameBytes(t, "deleting huge totals", s, newSketch.build(t, sketch.Params{}))
	}
}

func (newSketch UpdatesMaker) small(t *testing.T) {
	for _, items := range []int64{0, 1, 10, 256} {
		s := newSketch.build(t, sketch.Params{}, run(0, items, 1)...)
		if size := s.Size(); size > 1024+40*int(items) {
			t.Errorf("%d items take %d bytes of memory", items, size)
		}
		apply(t, s, slices.Concat(run(1000, 50_000, 1), run(1000, 50_000, -1))...)
		if size := len(Blob(t, s)); size > 48+9*int(items) {
			t.Errorf("%d items left of many take a blob of %d bytes", items, size)
		}
	}
}

// UpdatesAccuracy counts seeded streams at each size, in which some items have
// totals above one and others come and go. Rounding may add half an item to allowedBias.
func UpdatesAccuracy(t *testing.T, newSketch UpdatesMaker, params sketch.Params, trials int, allowedBias float64, sizes []int64) {
	t.Helper()
	params = newSketch.build(t, params).Params()
	if len(sizes) == 0 {
		t.Fatal("no sizes to judge")
	}
	tallies := make([]Tally, len(sizes))
	for trial := range int64(trials) {
		s := newSketch.build(t, params)
		var seen int64
		for i, size := range sizes {
			for ; seen < size; seen++ {
				item := trial<<40 | seen
				if apply(t, s, change{item, 1 + seen%2}); seen%8 == 0 {
					apply(t, s, change{^item, 1}, change{^item, -1})
				}
			}
			e, err := s.Count()
			if err != nil || size <= int64(params.Exact) && (e.Lower != size || e.Upper != size) {
				t.Fatalf("%d items: got %+v, %v", size, e, err)
			}
			tallies[i].Note(e, size, params.Eps)
		}
	}
	for i, size := range sizes {
		tallies[i].Judge(t, fmt.Sprint(size, " items"), params.Confidence, allowedBias+0.5/float64(size))
	}
}
