package sefm_test

import (
	"fmt"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/sefm"
)

func newWindow(params sketch.Params) (sketch.Window, error) { return sefm.New(params) }

func TestLaws(t *testing.T) { sketchtest.Laws(t, newWindow) }

// Every array sees every item, so long streams teach nothing new about the
// default size. They are left to the coarser settings, which cost less.
func TestAccuracy(t *testing.T) {
	sketchtest.Accuracy(t, newWindow, sketch.Params{}, 200, []int64{1, 2, 10, 255, 256, 257, 300, 1000, 4000})
}

// Without a list, the two estimators meet between 10 and 20 items.
func TestAccuracyAtOtherSettings(t *testing.T) {
	for _, c := range []struct {
		params sketch.Params
		trials int
		sizes  []int64
	}{
		{sketch.Params{Eps: 0.5, Exact: sketch.ExactNone}, 1000, []int64{1, 3, 5, 9, 11, 21, 31, 700, 10_000}},
		{sketch.Params{Eps: 0.32, Exact: 4}, 1000, []int64{1, 10, 30, 700}},
		{sketch.Params{Eps: 0.16}, 100, []int64{700, 10_000, 300_000}},
		{sketch.Params{Eps: 0.05, Confidence: 0.99, Exact: sketch.ExactNone}, 500, []int64{1, 2, 3, 5, 8, 10, 20, 30, 100}},
		{sketch.Params{Eps: 0.06, Confidence: 0.5}, 1000, []int64{1, 30, 700}},
	} {
		t.Run(fmt.Sprintf("eps=%v,confidence=%v", c.params.Eps, c.params.Confidence), func(t *testing.T) {
			sketchtest.Accuracy(t, newWindow, c.params, c.trials, c.sizes)
		})
	}
}
