// Package singletons is the state, the estimator and the encoding of Algorithm II.
//
// Each cell of a matrix is a TestSingleton, which tells whether no item, one or
// several are left in it. How often each of these occurs gives the count.
//
// See section 3 of Ganguly, "Counting distinct items over update streams".
package singletons

import (
	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/kset"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/sums"
	"github.com/lastseen-sql/lastseen/internal/algo/wire"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Store is the state of a sketch.
type Store = sums.Store[kset.TestSingleton]

// New returns an empty store.
func New(params sketch.Params) (*Store, error) {
	return sums.NewStore[kset.TestSingleton](params, bucketsFor)
}

// Merge adds other to s, and folds s to the coarser parameters.
func Merge(s, other *Store) error { return s.Merge(other, bucketsFor) }

// Count implements [sketch.Updates.Count].
func Count(s *Store) (sketch.Estimate, error) {
	return s.Count(func(grid *sums.Grid[kset.TestSingleton]) sketch.Estimate {
		buckets := s.Rows()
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

// Encode writes the body of a blob.
func Encode(w *wire.Writer, s *Store) { sums.Write(w, s, kset.WriteBuckets) }

// Decode reads the body of a blob. After a fault its result is of no use.
func Decode(r *wire.Reader) *Store {
	s, err := New(r.Params())
	if r.Built(err) {
		sums.Read(r, s, kset.ReadBuckets)
	}
	return s
}
