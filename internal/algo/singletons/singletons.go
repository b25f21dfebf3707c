// Package singletons is the state, the estimator and the encoding of Algorithm II.
//
// Each cell of a matrix is a TestSingleton, which tells whether no item, one or
// several are left in it. How often each of these occurs gives the count.
//
// See section 3 of Ganguly, "Counting distinct items over update streams".
package singletons

import (
	"github.com/lastseen-sql/lastseen/internal/algo/kset"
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
func Count(s *Store) (sketch.Estimate, error) { return s.Count(estimator{s.Params().Confidence}.plain) }

// CountPositive estimates the totals above zero, though some may be below it.
func CountPositive(s *Store) sketch.Estimate {
	e := estimator{s.Params().Confidence}
	return s.CountPositive(e.plain, e.mixed)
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
