// Package layouts says, for each matrix method, which cells an item hits. The
// sketch needs that to add, and the codec to rebuild the cells of listed items.
package layouts

import (
	"github.com/lastseen-sql/lastseen/internal/cells"
	"github.com/lastseen-sql/lastseen/internal/recent"
	"github.com/lastseen-sql/lastseen/internal/stats"
	"github.com/lastseen-sql/lastseen/sketch"
)

// PCSA sends an item to one cell: the row in the low bits of its key, at its level.
type PCSA struct{ cells.OneCell }

// Rows implements [cells.Layout].
func (PCSA) Rows(params sketch.Params) int { return stats.BitmapRows(params) }

// FoldRow implements [cells.Layout].
func (PCSA) FoldRow(row, rows int) (int, bool) { return row & (rows - 1), true }

// Spread implements [cells.Layout].
func (PCSA) Spread(matrix *cells.Matrix, entries []recent.Entry) {
	for _, e := range entries {
		matrix.Raise(PCSACell(e.Key, matrix.Rows()), cells.StampOf(e.Time))
	}
}

// PCSACell is the index of the cell that an item hits.
func PCSACell(key recent.Key, rows int) int { return key.Level()*rows + int(key)&(rows-1) }
