// Package counters is the state and the encoding of the default updates sketch.
//
// Each cell of a matrix sums the deltas of the items that hit it, so the cells
// that are not zero are the PCSA bitmap of the items that are left.
//
// The k-set beside it is that of section 2 of
// Ganguly, "Counting distinct items over update streams".
package counters

import (
	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/sums"
	"github.com/lastseen-sql/lastseen/internal/algo/wire"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Store is the state of a sketch.
type Store = sums.Store[sums.Counter]

// New returns an empty store.
func New(params sketch.Params) (*Store, error) {
	return sums.NewStore[sums.Counter](params, estimate.BitmapRows)
}

// Merge adds other to s, and folds s to the coarser parameters.
func Merge(s, other *Store) error { return s.Merge(other, estimate.BitmapRows) }

// Count implements [sketch.Updates.Count].
func Count(s *Store) (sketch.Estimate, error) { return s.Count(estimator{s.Params().Confidence}.plain) }

// CountPositive estimates the totals above zero, though some may be below it.
func CountPositive(s *Store) sketch.Estimate {
	e := estimator{s.Params().Confidence}
	return s.CountPositive(e.plain, e.mixed)
}

// Encode writes the body of a blob.
func Encode(w *wire.Writer, s *Store) { sums.Write(w, s, wire.WriteTotals) }

// Decode reads the body of a blob. After a fault its result is of no use.
func Decode(r *wire.Reader) *Store {
	s, err := New(r.Params())
	if r.Built(err) {
		sums.Read(r, s, wire.ReadTotals)
	}
	return s
}
