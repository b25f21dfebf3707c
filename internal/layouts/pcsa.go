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
type PCSA struct{}

// Rows implements [cells.Layout].
func (PCSA) Rows(params sketch.Params) int { return stats.BitmapRows(params) }

// FoldRow implements [cells.Layout].
func (PCSA) FoldRow(row, rows int) (int, bool) { return row & (rows - 1), true }

// Spread implements [cells.Layout].
func (PCSA) Spread(matrix *cells.Matrix, entries []recent.Entry) {
	rows := matrix.Rows()
	for {
		if entries = entries[raiseDense(matrix.Dense(), rows, entries):]; len(entries) == 0 {
			return
		}
		matrix.Raise(PCSACell(entries[0].Key, rows), cells.StampOf(entries[0].Time))
		entries = entries[1:]
	}
}

// PCSACell is the index of the cell that an item hits.
func PCSACell(key recent.Key, rows int) int { return key.Level()*rows + int(key)&(rows-1) }

// raiseDense stops at the first entry beyond dense. A loop without calls keeps
// its variables in registers.
func raiseDense(dense []cells.Stamp, rows int, entries []recent.Entry) int {
	for i, e := range entries {
		index := uint(PCSACell(e.Key, rows))
		if index >= uint(len(dense)) {
			return i
		}
		dense[index] = max(dense[index], cells.StampOf(e.Time))
	}
	return len(entries)
}
