// Package sample is Algorithm I of Sumit Ganguly's "Counting distinct items over
// update streams" (section 2): the updatable distinct sample.
//
// An item's hash picks a level, each half as likely as the one below, and each
// level is a k-set. The levels with few enough items left give them back. Those
// are all the live items whose hash is below a threshold, so their number scales
// to a count, and unlike a matrix they can be intersected with other samples.
package sample

import (
	"slices"

	"github.com/lastseen-sql/lastseen/internal/algo/sample"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Sketch counts the items whose deltas sum to more than zero, and keeps a uniform
// sample of them. The zero value is not usable: call [New]. It is not safe for
// concurrent use.
type Sketch sample.Levels

var _ sketch.Updates = (*Sketch)(nil)

// New returns an empty sketch, which takes memory only as items arrive.
func New(params sketch.Params) (*Sketch, error) {
	levels, err := sample.NewLevels(params)
	return (*Sketch)(levels), err
}

func (s *Sketch) store() *sample.Levels { return (*sample.Levels)(s) }

// Kind returns [sketch.KindUpdates].
func (s *Sketch) Kind() sketch.Kind { return sketch.KindUpdates }

// Method returns "sample".
func (s *Sketch) Method() string { return "sample" }

// Params implements [sketch.Sketch].
func (s *Sketch) Params() sketch.Params { return s.store().Params() }

// Size implements [sketch.Sketch].
func (s *Sketch) Size() int { return s.store().Size() }

// Clone implements [sketch.Sketch].
func (s *Sketch) Clone() sketch.Sketch { return (*Sketch)(s.store().Clone()) }

// Update implements [sketch.Updates]. Its error is [sketch.ErrOverflow].
func (s *Sketch) Update(item sketch.Hash, delta int64) error { return s.store().Update(item, delta) }

// Merge implements [sketch.Sketch]. Totals add up, so a part merged twice counts twice.
func (s *Sketch) Merge(other sketch.Sketch) error {
	same, ok := other.(*Sketch)
	if !ok {
		return timeline.Mismatch(s, other)
	}
	return s.store().Merge(same.store())
}

// ThetaSample returns in rising order the Theta hashes (H0>>1) of all live items
// whose hash is below theta, which is 1<<63 when they are the whole set. The
// slice is the caller's. Its error is [sketch.ErrNegative].
func (s *Sketch) ThetaSample() (hashes []uint64, theta uint64, err error) {
	if s.store().Negative() {
		return nil, 0, sketch.ErrNegative
	}
	lists, theta := s.store().Sample()
	for _, list := range slices.Backward(lists) {
		for _, item := range list.Items() {
			hashes = append(hashes, item.Key)
		}
	}
	return hashes, theta, nil
}

// Count implements [sketch.Updates]. Its error is [sketch.ErrNegative].
func (s *Sketch) Count() (sketch.Estimate, error) {
	if s.store().Negative() {
		return sketch.Estimate{}, sketch.ErrNegative
	}
	return s.CountPositive(), nil
}

// CountPositive is [Sketch.Count] for a log that may delete items it never added.
// It leaves out the totals below zero, and its bounds allow for them.
func (s *Sketch) CountPositive() sketch.Estimate { return s.store().CountPositive() }
