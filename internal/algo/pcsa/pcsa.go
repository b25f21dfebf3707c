// Package pcsa is the state and the encoding of the default window sketch.
//
// An item hits one cell of a matrix, which keeps the latest time that hit it. The
// cells at or after any time are the PCSA bitmap of that window, and their number
// in each level gives a maximum-likelihood count.
//
// It is SE-PCSA with ζ = 1, from section 3.3 of
// Zhang, Zhang, Cheema and Lin, "Counting Distinct Objects over Sliding Windows" (ADC 2010).
package pcsa

import (
	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/recent"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Layout sends an item to one cell: the row in the low bits of its key, at its level.
type Layout struct{ matrix.OneCell }

// Rows implements [matrix.Layout].
func (Layout) Rows(params sketch.Params) int { return estimate.BitmapRows(params) }

// FoldRow implements [matrix.Layout].
func (Layout) FoldRow(row, rows int) (int, bool) { return row & (rows - 1), true }

// Spread implements [matrix.Layout].
func (Layout) Spread(cells *matrix.Matrix, entries []recent.Entry) {
	for _, e := range entries {
		cells.Raise(Cell(e.Key, cells.Rows()), matrix.StampOf(e.Time))
	}
}

// Cell is the index of the cell that an item hits.
func Cell(key recent.Key, rows int) int { return key.Level()*rows + int(key)&(rows-1) }

// New returns an empty store.
func New(params sketch.Params) (*matrix.Store, error) {
	line, err := timeline.New(params)
	if err != nil {
		return nil, err
	}
	rows := Layout{}.Rows(line.Params)
	if rows > matrix.MaxRows {
		return nil, estimate.TooFine(line.Params)
	}
	return matrix.NewStore(line, Layout{}, rows), nil
}

// Count implements [sketch.Timed.Count].
func Count(s *matrix.Store, since int64) (sketch.Estimate, error) {
	return s.Count(since, func(start int64) sketch.Estimate {
		counts := s.CountFrom(start)
		return estimate.BitmapEstimate(&counts, s.Rows(), s.Line().Params.Confidence)
	})
}
