// Package vector has the loops that AVX2 and AVX-512 speed up, such as hashing a column of
// integers. On other processors plain Go gives the same results.
package vector

import (
	"math/bits"

	"github.com/lastseen-sql/lastseen/sketch"
)

// HashInts sets hashes[i] to sketch.HashInt(items[i]).
func HashInts(hashes []sketch.Hash, items []int64) {
	hashes = hashes[:len(items)]
	for i := hashWide(hashes, items); i < len(items); i++ {
		hashes[i] = sketch.HashInt(items[i])
	}
}

// Cells sets cells[i] to the cell that items[i] hits in a pcsa matrix of
// 1<<rowBits rows: its level times the rows, plus its row.
func Cells(cells []uint32, items []int64, rowBits int) {
	cells = cells[:len(items)]
	for i := cellsWide(cells, items, rowBits); i < len(items); i++ {
		cells[i] = cellOf(sketch.HashInt(items[i]), rowBits)
	}
}

// Row is a hashed item and its time.
type Row struct {
	Item sketch.Hash
	Time int64
}

// Split turns rows into a column of their cells, as Cells gives them, and one of their times.
func Split(cells []uint32, times []int64, rows []Row, rowBits int) {
	cells, times = cells[:len(rows)], times[:len(rows)]
	for i := splitWide(cells, times, rows, rowBits); i < len(rows); i++ {
		cells[i], times[i] = cellOf(rows[i].Item, rowBits), rows[i].Time
	}
}

func cellOf(h sketch.Hash, rowBits int) uint32 {
	return uint32(bits.LeadingZeros64(h.H1|1))<<(rowBits&31) | uint32(h.H0)&(1<<(rowBits&31)-1)
}
