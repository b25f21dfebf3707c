package rolling

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/pcsa"
	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/sketch"
)

func sketchOf(t rapid.TB, params sketch.Params, items []sketch.Hash) *matrix.Store {
	s, err := pcsa.New(params)
	if err != nil {
		t.Fatal(err)
	}
	for position, item := range items {
		s.Add(item, int64(position))
	}
	return s
}

func TestCountsAsASketchOfTheFrame(t *testing.T) {
	sketchtest.Check(t, func(t *rapid.T) {
		params := sketch.Params{
			Eps:   rapid.SampledFrom([]float64{0.05, 0.5}).Draw(t, "eps"),
			Exact: rapid.SampledFrom([]int{sketch.ExactNone, 1, 8, 256}).Draw(t, "exact"),
		}
		domain := rapid.SampledFrom([]int64{2, 9, 12, 257, 1e6}).Draw(t, "domain")
		jump := rapid.SampledFrom([]int{2, 5, 300}).Draw(t, "jump")
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		frame := make([]sketch.Hash, rapid.SampledFrom([]int{0, 9, 1000}).Draw(t, "rows"))
		for i := range frame {
			frame[i] = sketch.HashInt(random.Int64N(domain))
		}
		a := NewApprox(sketchOf(t, params, frame), int64(len(frame)))
		for range 100 {
			for range random.IntN(jump) {
				frame = append(frame, sketch.HashInt(random.Int64N(domain)))
				a.Add(frame[len(frame)-1])
			}
			for range min(random.IntN(jump), len(frame)) {
				a.Remove(frame[0])
				frame = frame[1:]
			}
			if want, err := pcsa.Count(sketchOf(t, params, frame), sketch.AllTime); err != nil || a.Count() != want.Count {
				t.Fatalf("%d rows: got %d, want %d (error %v)", len(frame), a.Count(), want.Count, err)
			}
		}
	})
}

func TestMemoryDoesNotFollowTheFrame(t *testing.T) {
	a := NewApprox(sketchOf(t, sketch.Params{}, nil), 0)
	for i := range int64(2_000_000) {
		a.Add(sketch.HashInt(i))
	}
	if listed := len(a.newest.young) + len(a.newest.old); listed > 2*(sketch.DefaultExact+1) || a.matrix.Size() > 1<<20 {
		t.Errorf("%d listed items and a matrix of %d bytes", listed, a.matrix.Size())
	}
}
