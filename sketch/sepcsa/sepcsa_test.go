package sepcsa_test

import (
	"fmt"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/sepcsa"
)

func withZeta(zeta int) sketchtest.Maker {
	return func(params sketch.Params) (sketch.Window, error) {
		return sepcsa.NewWithShape(params, sepcsa.Shape{Zeta: zeta})
	}
}

func TestLaws(t *testing.T) { sketchtest.Laws(t, withZeta(0)) }

// The two estimators meet at 819 items, and from 1,638 only the paper's counts.
func TestAccuracy(t *testing.T) {
	sketchtest.Accuracy(t, withZeta(0), sketch.Params{}, 200, []int64{1, 2, 10, 255, 256, 257, 300, 819, 1000, 1638, 4000, 20_000})
}

// With a small zeta most arrays stay empty for long, and the paper's formula
// would give 1.29 items for each.
func TestAccuracyAtOtherSettings(t *testing.T) {
	for zeta, params := range map[int]sketch.Params{
		1: {Eps: 0.05, Confidence: 0.99}, 2: {Eps: 0.5, Exact: sketch.ExactNone}, 3: {Eps: 0.16}, 5: {Eps: 0.06, Confidence: 0.5}, 20: {Eps: 0.32, Exact: 4},
	} {
		t.Run(fmt.Sprint("zeta=", zeta), func(t *testing.T) {
			sketchtest.Accuracy(t, withZeta(zeta), params, 500, []int64{1, 30, 80, 300, 700, 20_000})
		})
	}
}
