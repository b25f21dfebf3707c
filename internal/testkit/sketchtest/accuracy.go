// Package sketchtest holds the suites that every window method passes.
package sketchtest

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Maker builds an empty sketch of the method under test.
type Maker func(sketch.Params) (sketch.Window, error)

func (newSketch Maker) must(t interface{ Fatal(...any) }, params sketch.Params) sketch.Window {
	s, err := newSketch(params)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// Reporter is the part of [testing.T] that a judge needs.
type Reporter interface {
	Helper()
	Errorf(format string, args ...any)
	Logf(format string, args ...any)
}

// Tally gathers estimates from independent trials, and judges them.
type Tally struct {
	trials, withinEps, withinBounds int
	sum, sumOfSquares               float64
}

// Note records one estimate.
func (y *Tally) Note(e sketch.Estimate, truth int64, eps float64) {
	relative := float64(e.Count-truth) / float64(truth)
	y.trials++
	y.sum += relative
	y.sumOfSquares += relative * relative
	if math.Abs(relative) <= eps {
		y.withinEps++
	}
	if e.Lower <= truth && truth <= e.Upper {
		y.withinBounds++
	}
}

// Judge fails the test unless the estimates met eps and their bounds at the
// stated confidence, and had no bias beyond allowedBias. Each check allows 3.5
// standard errors of sampling, which a sound method exceeds once in 2,000 times.
func (y *Tally) Judge(t Reporter, what string, confidence, allowedBias float64) {
	t.Helper()
	n := float64(y.trials)
	least := n*confidence - 3.5*math.Sqrt(n*confidence*(1-confidence))
	if !(least > 0) {
		t.Errorf("%s: %d trials at confidence %v are too few to fail", what, y.trials, confidence)
		return
	}
	if float64(y.withinEps) < least {
		t.Errorf("%s: %d of %d counts within eps, want at least %.0f", what, y.withinEps, y.trials, least)
	}
	if float64(y.withinBounds) < least {
		t.Errorf("%s: truth within the bounds %d of %d times, want at least %.0f", what, y.withinBounds, y.trials, least)
	}
	mean, rms := y.sum/n, math.Sqrt(y.sumOfSquares/n)
	limit := 3.5*rms/math.Sqrt(n) + allowedBias
	if !(math.Abs(mean) <= limit) || math.IsInf(limit, 0) { // as after a truth of zero
		t.Errorf("%s: bias %.3f%%, want within %.3f%%", what, 100*mean, 100*limit)
	}
	t.Logf("%s: bias %+.3f%%, rms %.3f%%, within eps %.1f%%, within bounds %.1f%%",
		what, 100*mean, 100*rms, 100*float64(y.withinEps)/n, 100*float64(y.withinBounds)/n)
}

// AllowedBias is the bias that the exact list forces on a window of that size.
// Just beyond the list, low estimates are raised to what the list proves, which
// moves their mean by up to 0.4 standard errors.
func AllowedBias(params sketch.Params, size int64) float64 {
	if float64(size) > float64(params.Exact+1)*(1+params.Eps) {
		return 0
	}
	return 0.4 * params.Eps / estimate.Z(params.Confidence)
}

// Accuracy feeds seeded streams with repeats to a method. It checks each size
// twice: as all that a sketch has seen so far, which crosses every change of
// form, and as the most recent window of the whole stream.
func Accuracy(t *testing.T, newSketch Maker, params sketch.Params, trials int, sizes []int64) {
	t.Helper()
	params = newSketch.must(t, params).Params()
	total := slices.Max(sizes)
	wholes, windows := make([]Tally, len(sizes)), make([]Tally, len(sizes))
	note := func(y *Tally, s sketch.Window, since, truth int64) {
		e, err := s.Count(since)
		if err != nil {
			t.Fatal(err)
		}
		if e.Lower > e.Count || e.Count > e.Upper || truth <= int64(params.Exact) && (e.Lower != truth || e.Upper != truth) {
			t.Fatalf("%d items: got %+v", truth, e)
		}
		y.Note(e, truth, params.Eps)
	}
	for trial := range int64(trials) {
		s := newSketch.must(t, params)
		var seen int64
		for i, size := range slices.Sorted(slices.Values(sizes)) {
			// Item i is last seen at time i; every fourth is also seen earlier.
			for ; seen < size; seen++ {
				item := sketch.HashInt(trial<<40 | seen)
				if seen%4 == 0 {
					s.Add(item, seen/2)
				}
				s.Add(item, seen)
			}
			note(&wholes[i], s, sketch.AllTime, size)
		}
		for i, size := range slices.Sorted(slices.Values(sizes)) {
			note(&windows[i], s, total-size, size)
		}
	}
	for i, size := range slices.Sorted(slices.Values(sizes)) {
		wholes[i].Judge(t, fmt.Sprint("sketch of ", size), params.Confidence, AllowedBias(params, size))
		windows[i].Judge(t, fmt.Sprint("window of ", size), params.Confidence, AllowedBias(params, size))
	}
}
