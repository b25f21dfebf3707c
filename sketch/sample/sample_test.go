package sample_test

import (
	"slices"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/sample"
)

func newUpdates(params sketch.Params) (sketch.Updates, error) { return sample.New(params) }

func TestLaws(t *testing.T) { sketchtest.UpdatesLaws(t, newUpdates) }

// The sample is smallest just after a level fills, near 25,300 items
// and each doubling of that. There it also counts a little low: a level that fails
// by being fuller than usual leaves fewer items than usual to the others.
func TestAccuracy(t *testing.T) {
	sketchtest.UpdatesAccuracy(t, newUpdates, sketch.Params{}, 80, 0.002, []int64{1, 256, 26_000, 104_000})
	for _, params := range []sketch.Params{{Eps: 0.5, Exact: sketch.ExactNone}, {Eps: 0.102}, {Eps: 0.15, Confidence: 0.99, Exact: 4}} {
		sketchtest.UpdatesAccuracy(t, newUpdates, params, 400, 0.012, []int64{1, 30, 800, 1700, 6600})
	}
}

func TestThetaSampleIsEveryLiveHashBelowTheta(t *testing.T) {
	for _, left := range []int64{0, 1, 500, 20_000} {
		s, err := sample.New(sketch.Params{Eps: 0.2})
		for i := int64(0); i < 30_000 && err == nil; i++ {
			err = s.Update(sketch.HashInt(i), 2)
			if i >= left && err == nil {
				err = s.Update(sketch.HashInt(i), -2)
			}
		}
		hashes, theta, sampleErr := s.ThetaSample()
		if err != nil || sampleErr != nil {
			t.Fatal(err, sampleErr)
		}
		var want []uint64
		for i := range left {
			if hash := sketch.HashInt(i).H0 >> 1; hash < theta {
				want = append(want, hash)
			}
		}
		slices.Sort(want)
		if whole := left <= 500; !slices.Equal(hashes, want) || whole != (theta == 1<<63) || !whole && len(hashes) < 300 {
			t.Errorf("%d items: %d hashes below %#x, want %d", left, len(hashes), theta, len(want))
		}
	}
}
