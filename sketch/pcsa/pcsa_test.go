package pcsa_test

import (
	"fmt"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
)

func newWindow(params sketch.Params) (sketch.Window, error) { return pcsa.New(params) }

func mustNew(tb testing.TB, params sketch.Params) *pcsa.Sketch {
	tb.Helper()
	s, err := pcsa.New(params)
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

func TestLaws(t *testing.T) { sketchtest.Laws(t, newWindow) }

// The list overflows after 256 items, and levels become arrays near 3,500,
// 56,000 and 900,000.
func TestAccuracy(t *testing.T) {
	sketchtest.Accuracy(t, newWindow, sketch.Params{}, 200,
		[]int64{1, 2, 10, 255, 256, 257, 300, 1000, 3000, 4000, 10_000, 50_000, 65_000, 250_000, 800_000, 1_000_000})
}

func TestAccuracyAtOtherSettings(t *testing.T) {
	for _, params := range []sketch.Params{
		{Eps: 0.5, Exact: sketch.ExactNone}, {Eps: 0.32, Exact: 4}, {Eps: 0.16}, {Eps: 0.05, Confidence: 0.99}, {Eps: 0.06, Confidence: 0.5},
	} {
		t.Run(fmt.Sprintf("eps=%v,confidence=%v", params.Eps, params.Confidence), func(t *testing.T) {
			sketchtest.Accuracy(t, newWindow, params, 1000, []int64{1, 30, 700, 10_000})
		})
	}
}
