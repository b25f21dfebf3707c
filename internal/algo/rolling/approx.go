// Package rolling counts the distinct items in a frame of rows that join at one
// end and leave at the other.
//
// The frame is a window of a pcsa sketch whose times are the rows' positions. A
// row that joins sets a cell; a row that leaves clears it, unless a later row has
// hit it since. So the number of set cells in each level is kept up row by row,
// and the estimate is the one that a sketch of the frame's rows alone would give.
package rolling

import (
	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/pcsa"
	"github.com/lastseen-sql/lastseen/internal/algo/recent"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Approx is the pcsa count of a frame. Its memory does not follow the frame's
// size. It is not safe for concurrent use.
type Approx struct {
	start, end int64 // the positions of the oldest row, and of the next
	matrix     *matrix.Matrix
	set        matrix.Counts // the cells hit at or after start
	newest     newestItems
	confidence float64
	estimate   int64 // from set, or zero if that has changed
}

// NewApprox takes over a pcsa store of so many rows, with the times 0 to rows-1.
func NewApprox(store *matrix.Store, rows int64) *Approx {
	store.Settle()
	cells := store.Matrix()
	if cells == nil {
		cells = matrix.NewMatrix(store.Rows())
		pcsa.Layout{}.Spread(cells, store.List().Entries())
	}
	return &Approx{
		end: rows, matrix: cells, set: cells.CountFrom(0),
		newest:     newNewestItems(store.List(), store.Line().Exact(), rows),
		confidence: store.Line().Params.Confidence,
	}
}

// Add appends a row to the frame.
func (a *Approx) Add(item sketch.Hash) {
	key := recent.KeyOf(item)
	cell := pcsa.Cell(key, a.matrix.Rows())
	if a.matrix.At(cell) < matrix.StampOf(a.start) {
		a.set[key.Level()]++
		a.estimate = 0
	}
	a.matrix.Raise(cell, matrix.StampOf(a.end))
	a.newest.add(key, a.end)
	a.end++
}

// Remove drops the oldest row, given its item again.
func (a *Approx) Remove(item sketch.Hash) {
	key := recent.KeyOf(item)
	if a.matrix.At(pcsa.Cell(key, a.matrix.Rows())) == matrix.StampOf(a.start) {
		a.set[key.Level()]--
		a.estimate = 0
	}
	a.newest.remove(key, a.start)
	a.start++
}

// Count is what [pcsa.Count] gives for the frame's rows.
func (a *Approx) Count() int64 {
	if count, exact := a.newest.count(a.start); exact {
		return int64(count)
	}
	// In a long frame most rows change no cell, and so no estimate.
	if a.estimate == 0 {
		a.estimate = max(estimate.BitmapEstimate(&a.set, a.matrix.Rows(), a.confidence).Count, int64(a.newest.limit+1))
	}
	return a.estimate
}
