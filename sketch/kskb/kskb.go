// Package kskb is the window sketch that keeps a sample of the items, and so
// the one that can be intersected, subtracted and sent to Apache DataSketches.
//
// If the kth smallest hash of a window's items is a fraction θ of all hashes,
// there are about (k-1)/θ items, with a standard error of 1/√(k-2). The sketch
// keeps the k-skyband of (hash, time): each item that is among the k smallest
// of some window. That includes the newest k items, which are the exact list.
// A count takes logarithmic time, and n items take k(1 + ln(n/k)) entries.
//
// It is k-SKB, from section 4 of
// Zhang, Zhang, Cheema and Lin, "Counting Distinct Objects over Sliding Windows".
package kskb

import (
	"github.com/lastseen-sql/lastseen/internal/algo/kskb"
	"github.com/lastseen-sql/lastseen/internal/algo/skyband"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Sketch counts the distinct items since any time. The zero value is not
// usable: call [New]. It is not safe for concurrent use.
type Sketch kskb.Store

var _ sketch.Window = (*Sketch)(nil)

// Shape is the paper's own parameters. They decide the error, whatever Eps says,
// and merges fold to the smaller of each. The zero value is the defaults.
type Shape struct {
	// Subsketches is l, up to 255: a count is the median of so many skybands, each
	// with a hash of its own. Zero is one, which errs least for its size.
	Subsketches int
	// K is from 2 up, and lowers Exact to K-1 at most. Zero is the least that meets
	// Eps and exceeds Exact: 9,607 by default.
	K int
}

// New returns an empty sketch, which takes memory only as items arrive.
func New(params sketch.Params) (*Sketch, error) { return NewWithShape(params, Shape{}) }

// NewWithShape is [New] with the paper's own parameters.
func NewWithShape(params sketch.Params, shape Shape) (*Sketch, error) {
	store, err := kskb.New(params, shape.Subsketches, shape.K)
	return (*Sketch)(store), err
}

func (s *Sketch) store() *kskb.Store { return (*kskb.Store)(s) }

// Kind returns [sketch.KindWindow].
func (s *Sketch) Kind() sketch.Kind { return sketch.KindWindow }

// Method returns "kskb".
func (s *Sketch) Method() string { return "kskb" }

// Params implements [sketch.Sketch].
func (s *Sketch) Params() sketch.Params { return s.store().Line().Params }

// SetUnit implements [sketch.Timed].
func (s *Sketch) SetUnit(unit sketch.Unit) { s.store().Line().Params.Unit = unit }

// Size implements [sketch.Sketch]. It includes a buffer of up to three times the skyband.
func (s *Sketch) Size() int { return s.store().Size() }

// Clone implements [sketch.Sketch].
func (s *Sketch) Clone() sketch.Sketch { return (*Sketch)(s.store().Clone()) }

// K is how many of each window's smallest hashes a subsketch keeps.
func (s *Sketch) K() int { return s.store().Bands()[0].K() }

// Len is the number of entries in all the skybands.
func (s *Sketch) Len() (entries int) {
	s.store().Settle()
	for _, band := range s.store().Bands() {
		entries += len(band.Entries())
	}
	return entries
}

// Add implements [sketch.Window].
func (s *Sketch) Add(item sketch.Hash, at int64) { kskb.Add(s.store(), item, at) }

// Trim implements [sketch.Timed].
func (s *Sketch) Trim(since int64) { s.store().Trim(since) }

// Span implements [sketch.Timed].
func (s *Sketch) Span() (oldest, newest int64, ok bool) { return s.store().Span() }

// Count implements [sketch.Timed]. It is exact for fewer than k items. The first
// count after a change sweeps the sketch, in time linear in its size.
func (s *Sketch) Count(since int64) (sketch.Estimate, error) { return s.store().Count(since) }

// Merge implements [sketch.Sketch].
func (s *Sketch) Merge(other sketch.Sketch) error {
	same, ok := other.(*Sketch)
	if !ok {
		return timeline.Mismatch(s, other)
	}
	return s.store().Merge(same.store(), func(none struct{}) struct{} { return none })
}

// ThetaSample returns in rising order the hashes below theta of all the items
// held. A hash is H0>>1, and theta is 1<<63 if none is missing. It never fails.
func (s *Sketch) ThetaSample() (hashes []uint64, theta uint64, err error) {
	s.store().Settle()
	sample, theta := s.store().Bands()[0].Sample(timeline.None)
	return skyband.Hashes(sample), theta, nil
}
