package singletons_test

import (
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/singletons"
)

func newUpdates(params sketch.Params) (sketch.Updates, error) { return singletons.New(params) }

func TestLaws(t *testing.T) { sketchtest.UpdatesLaws(t, newUpdates) }

// The k-set stops being retrievable near 480 items. An eps of 0.06 is the least that 256 buckets serve.
func TestAccuracy(t *testing.T) {
	sketchtest.UpdatesAccuracy(t, newUpdates, sketch.Params{}, 150, 0, []int64{1, 256, 480, 600, 5000, 40_000, 150_000})
	for _, params := range []sketch.Params{{Eps: 0.5, Exact: sketch.ExactNone}, {Eps: 0.06}, {Eps: 0.15, Confidence: 0.99, Exact: 4}} {
		sketchtest.UpdatesAccuracy(t, newUpdates, params, 400, 0, []int64{1, 30, 700, 5000})
	}
}
