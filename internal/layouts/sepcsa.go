package layouts

import (
	"math/bits"

	"github.com/lastseen-sql/lastseen/internal/cells"
	"github.com/lastseen-sql/lastseen/internal/recent"
	"github.com/lastseen-sql/lastseen/internal/stats"
	"github.com/lastseen-sql/lastseen/sketch"
)

// SEPCSA sends an item to Zeta cells. Each of its first Zeta words picks an array
// by its low half, and a level by its leading zeros.
//
// The paper draws the level from the array's own hash. Drawing it with the pick
// differs only where an item picks an array twice, and lets a sketch fold.
type SEPCSA struct {
	Arrays
	Zeta int
}

// Rows implements [cells.Layout]. It is a power of two, so that any two fold.
func (p SEPCSA) Rows(params sketch.Params) int {
	if p.Fixed != 0 {
		return p.Fixed
	}
	return 1 << bits.Len(uint(stats.RunRows(params)-1))
}

// FoldRow implements [cells.Layout].
func (SEPCSA) FoldRow(row, rows int) (int, bool) { return row % rows, true }

// Spread implements [cells.Layout].
func (p SEPCSA) Spread(matrix *cells.Matrix, entries []recent.Entry) {
	matrix.Expect(int64(len(entries)) * int64(p.Zeta) / int64(matrix.Rows()))
	rows, dense := matrix.Rows(), matrix.Dense()
	lastLevel := uint64(1) << (cells.Levels - p.Length)
	for _, e := range entries {
		picks, stamp := wordsOf(e.Key), cells.StampOf(e.Time)
		for i := range p.Zeta {
			pick := picks.at(i)
			cell := uint(bits.LeadingZeros64(pick|lastLevel)*rows) + uint(uint32(pick)%uint32(rows))
			if cell < uint(len(dense)) {
				dense[cell] = max(dense[cell], stamp)
			} else {
				matrix.Raise(int(cell), stamp)
				dense = matrix.Dense()
			}
		}
	}
}
