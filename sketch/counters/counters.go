// Package counters is the default updates sketch.
//
// It is the matrix of package pcsa with a count in each cell: an item's deltas
// are added to its cell, so the cells above zero are exactly the PCSA bitmap of
// the items that are left, and the same estimator applies. Beside it stands a
// k-set, from section 2 of Sumit Ganguly's "Counting distinct items over update
// streams", which gives the items themselves back whenever few are left.
package counters

import (
	"github.com/lastseen-sql/lastseen/internal/algo/counters"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Sketch counts the items whose deltas sum to more than zero, and is exact while
// at most [sketch.Params.Exact] of them are left. The zero value is not usable:
// call [New]. It is not safe for concurrent use.
type Sketch counters.Store

var _ sketch.Updates = (*Sketch)(nil)

// New returns an empty sketch, which takes memory only as items arrive.
func New(params sketch.Params) (*Sketch, error) {
	store, err := counters.New(params)
	return (*Sketch)(store), err
}

func (s *Sketch) store() *counters.Store { return (*counters.Store)(s) }

// Kind returns [sketch.KindUpdates].
func (s *Sketch) Kind() sketch.Kind { return sketch.KindUpdates }

// Method returns "counters".
func (s *Sketch) Method() string { return "counters" }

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
	return counters.Merge(s.store(), same.store())
}

// Count implements [sketch.Updates]. Its error is [sketch.ErrNegative].
func (s *Sketch) Count() (sketch.Estimate, error) { return counters.Count(s.store()) }

// CountPositive is [Sketch.Count] for a log that may delete items it never added.
// It leaves out the totals below zero, and its bounds allow for them.
func (s *Sketch) CountPositive() sketch.Estimate { return counters.CountPositive(s.store()) }
