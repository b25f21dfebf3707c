package sample_test

import (
	"testing"

	"github.com/lastseen-sql/lastseen/internal/sketchtest"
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
