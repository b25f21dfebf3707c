package sketchtest

import (
	"testing"

	"github.com/lastseen-sql/lastseen/sketch"
)

type verdict struct{ failed bool }

func (*verdict) Helper()                 {}
func (*verdict) Logf(string, ...any)     {}
func (v *verdict) Errorf(string, ...any) { v.failed = true }

func TestJudgeFailsWhatItShould(t *testing.T) {
	for name, c := range map[string]struct {
		trials int
		e      sketch.Estimate
		truth  int64
		fails  bool
	}{
		"right":          {100, sketch.Estimate{Count: 1000, Lower: 990, Upper: 1010}, 1000, false},
		"no trials":      {0, sketch.Estimate{}, 1000, true},
		"outside eps":    {100, sketch.Estimate{Count: 1100, Lower: 900, Upper: 1200}, 1000, true},
		"outside bounds": {100, sketch.Estimate{Count: 1000, Lower: 1001, Upper: 1002}, 1000, true},
		"biased":         {100, sketch.Estimate{Count: 1010, Lower: 990, Upper: 1030}, 1000, true},
		"no truth":       {100, sketch.Estimate{}, 0, true},
	} {
		var y Tally
		for range c.trials {
			y.Note(c.e, c.truth, 0.02)
		}
		var v verdict
		y.Judge(&v, name, 0.95, 0)
		if v.failed != c.fails {
			t.Errorf("%s: failed is %v", name, v.failed)
		}
	}
}
