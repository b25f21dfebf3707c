package layouts

import (
	"math/bits"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/recent"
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

// Rows implements [matrix.Layout]. It is a power of two, so that any two fold.
func (p SEPCSA) Rows(params sketch.Params) int {
	if p.Fixed != 0 {
		return p.Fixed
	}
	return 1 << bits.Len(uint(estimate.RunRows(params)-1))
}

// FoldRow implements [matrix.Layout].
func (SEPCSA) FoldRow(row, rows int) (int, bool) { return row % rows, true }

// Spread implements [matrix.Layout].
func (p SEPCSA) Spread(cells *matrix.Matrix, entries []recent.Entry) {
	cells.Expect(int64(len(entries)) * int64(p.Zeta) / int64(cells.Rows()))
	rows, dense := cells.Rows(), cells.Dense()
	lastLevel := uint64(1) << (matrix.Levels - p.Length)
	for _, e := range entries {
		picks, stamp := wordsOf(e.Key), matrix.StampOf(e.Time)
		for i := range p.Zeta {
			pick := picks.at(i)
			cell := uint(bits.LeadingZeros64(pick|lastLevel)*rows) + uint(uint32(pick)%uint32(rows))
			if cell < uint(len(dense)) {
				dense[cell] = max(dense[cell], stamp)
			} else {
				cells.Raise(int(cell), stamp)
				dense = cells.Dense()
			}
		}
	}
}
