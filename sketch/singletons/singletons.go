// Package singletons is Algorithm II of Sumit Ganguly's "Counting distinct items
// over update streams".
//
// An item picks a level and a bucket from its hash, and each bucket is a
// TestSingleton, which tells whether no item, one or several are left in it.
// How many buckets are singletons and how many are empty gives the count. A
// k-set runs in parallel, and answers exactly whenever few items are left. The
// paper solves for the singletons of one level; this takes the likeliest count
// over all levels, which meets the same error with far fewer buckets.
package singletons

import (
	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/kset"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/internal/algo/updates"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Sketch counts the items whose deltas sum to more than zero, and is exact while
// at most [sketch.Params.Exact] of them are left. The zero value is not usable:
// call [New]. It is not safe for concurrent use.
type Sketch updates.Store[kset.TestSingleton]

var _ sketch.Updates = (*Sketch)(nil)

// New returns an empty sketch, which takes memory only as items arrive.
func New(params sketch.Params) (*Sketch, error) {
	store, err := updates.NewStore[kset.TestSingleton](params, bucketsFor)
	return (*Sketch)(store), err
}

func (s *Sketch) store() *updates.Store[kset.TestSingleton] {
	return (*updates.Store[kset.TestSingleton])(s)
}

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
	return s.store().Merge(same.store(), bucketsFor)
}

// Count implements [sketch.Updates]. Its error is [sketch.ErrNegative].
func (s *Sketch) Count() (sketch.Estimate, error) {
	return s.store().Count(func(grid *updates.Grid[kset.TestSingleton]) sketch.Estimate {
		buckets := s.store().Rows()
		var singles, collisions matrix.Counts
		for index, bucket := range grid.All() {
			if bucket.Card() == kset.Singleton {
				singles[index/buckets]++
			} else {
				collisions[index/buckets]++
			}
		}
		return estimate.Bound(likeliest(&singles, &collisions, buckets), sigma(buckets), s.Params().Confidence)
	})
}
