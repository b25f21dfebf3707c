// Package singletons is Algorithm II of Sumit Ganguly's "Counting distinct items
// over update streams" (section 3).
//
// An item picks a level and a bucket from its hash, and each bucket is a
// TestSingleton, which tells whether no item, one or several are left in it.
// How many buckets are singletons and how many are empty gives the count. A
// k-set runs in parallel, and answers exactly whenever few items are left. The
// paper solves for the singletons of one level; this takes the likeliest count
// over all levels, which meets the same error with far fewer buckets.
package singletons

import (
	"github.com/lastseen-sql/lastseen/internal/algo/singletons"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Sketch counts the items whose deltas sum to more than zero, and is exact while
// at most [sketch.Params.Exact] of them are left. The zero value is not usable:
// call [New]. It is not safe for concurrent use.
type Sketch singletons.Store

var _ sketch.Updates = (*Sketch)(nil)

// New returns an empty sketch, which takes memory only as items arrive.
func New(params sketch.Params) (*Sketch, error) {
	store, err := singletons.New(params)
	return (*Sketch)(store), err
}

func (s *Sketch) store() *singletons.Store { return (*singletons.Store)(s) }

// Kind returns [sketch.KindUpdates].
func (s *Sketch) Kind() sketch.Kind { return sketch.KindUpdates }

// Method returns "singletons".
func (s *Sketch) Method() string { return "singletons" }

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
	return singletons.Merge(s.store(), same.store())
}

// Count implements [sketch.Updates]. Its error is [sketch.ErrNegative].
func (s *Sketch) Count() (sketch.Estimate, error) { return singletons.Count(s.store()) }

// CountPositive is [Sketch.Count] for a log that may delete items it never added.
// It leaves out the totals below zero, and its bounds allow for them.
func (s *Sketch) CountPositive() sketch.Estimate { return singletons.CountPositive(s.store()) }
