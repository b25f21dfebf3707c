// Package layouts says, for each matrix method, which cells an item hits. The
// sketch needs that to add, and the codec to rebuild the cells of listed items.
package layouts

import (
	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/recent"
	"github.com/lastseen-sql/lastseen/sketch"
)

// PCSA sends an item to one cell: the row in the low bits of its key, at its level.
type PCSA struct{ matrix.OneCell }

// Rows implements [matrix.Layout].
func (PCSA) Rows(params sketch.Params) int { return estimate.BitmapRows(params) }

// FoldRow implements [matrix.Layout].
func (PCSA) FoldRow(row, rows int) (int, bool) { return row & (rows - 1), true }

// Spread implements [matrix.Layout].
func (PCSA) Spread(cells *matrix.Matrix, entries []recent.Entry) {
	for _, e := range entries {
		cells.Raise(PCSACell(e.Key, cells.Rows()), matrix.StampOf(e.Time))
	}
}

// PCSACell is the index of the cell that an item hits.
func PCSACell(key recent.Key, rows int) int { return key.Level()*rows + int(key)&(rows-1) }
