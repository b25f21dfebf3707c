package heavy

import (
	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Window is the sample of the pairs since some time, by key.
type Window struct {
	// Inside a tick, lower bounds come from the next one. Otherwise both are one.
	ticks, wholeTicks *tally
}

// tally is the sample from one tick on.
type tally struct {
	sampled    []int // by key
	theta      uint64
	pairs      int64
	confidence float64
	estimates  map[int]sketch.Estimate // by sampled, which most keys share with others
}

// Window settles the store. The result is valid until the store next changes.
func (s *Store) Window(since int64) (Window, error) {
	s.Settle()
	start, err := s.pairs.Start(since)
	if err != nil {
		return Window{}, err
	}
	ticks := s.tally(start)
	if whole := s.pairs.Line().Whole(since, start); whole != start {
		return Window{ticks, s.tally(whole)}, nil
	}
	return Window{ticks, ticks}, nil
}

func (s *Store) tally(start int64) *tally {
	sample, theta := s.Band().Sample(start)
	t := &tally{
		sampled: make([]int, s.keys.Len()), theta: theta,
		confidence: s.pairs.Line().Params.Confidence, estimates: map[int]sketch.Estimate{},
	}
	t.pairs = max(estimate.ThetaEstimate(len(sample), theta, t.confidence).Count, 1)
	for _, e := range sample {
		t.sampled[e.Payload]++
	}
	return t
}

func (t *tally) estimate(sampled int) sketch.Estimate {
	e, known := t.estimates[sampled]
	if !known {
		e = estimate.GroupEstimate(sampled, t.theta, t.pairs, t.confidence)
		t.estimates[sampled] = e
	}
	return e
}

// Sampled is how many pairs of the sample have a key.
func (w Window) Sampled(id uint32) int { return w.ticks.sampled[id] }

// Estimate counts a key's items, with bounds that hold for all keys together.
func (w Window) Estimate(id uint32) sketch.Estimate {
	e := w.ticks.estimate(w.Sampled(id))
	e.Lower = min(e.Lower, w.wholeTicks.estimate(w.wholeTicks.sampled[id]).Lower)
	return e
}

// Unsampled is Estimate for any key that the sample missed.
func (w Window) Unsampled() sketch.Estimate { return w.ticks.estimate(0) }
