package matrix

import (
	"math/bits"

	"github.com/lastseen-sql/lastseen/internal/algo/wire"
	"github.com/lastseen-sql/lastseen/sketch"
)

// readLayer is readCells for cells that are all at the floor. Given any others, or a
// fault, it returns nil and leaves the reader where it was.
func readLayer(from *wire.Reader, rows int, floor int64) *Matrix {
	r := *from
	counts := ReadCounts(&r, rows)
	height, cells := 0, 0
	for level, count := range counts {
		if count > 0 {
			height, cells = level+1, cells+int(count)
		}
	}
	if r.Err != nil || !suitsALayer(rows, height, cells) || SizeFor(rows, &counts) > sketch.MaxSize {
		return nil
	}
	cellBits := make(Bitmap, height*rows/64)
	for level, count := range counts[:height] {
		occupied := cellBits[level*rows/64:][:rows/64]
		r.Gaps(occupied, min(int(count), rows-int(count)))
		if ListsEmptyRows(int(count), rows) {
			occupied.invert(rows)
		}
		if !r.Zeros(int(count)) {
			return nil
		}
	}
	*from = r
	return &Matrix{rows: rows, sparse: newTable(0), layers: []layer{{StampOf(floor), cellBits}}}
}

// writeOccupied is WriteOccupancy from a level's bitmap, which it spoils. It needs
// scratch for half the rows.
func writeOccupied(w *wire.Writer, occupied Bitmap, count, rows int, scratch []uint64) {
	if ListsEmptyRows(count, rows) {
		occupied.invert(rows)
		count = rows - count
	}
	w.Gaps(occupied, count, scratch)
}

// writeLayers is writeCells for a matrix that is only layers, none after the floor.
func writeLayers(w *wire.Writer, u *wire.Ruler, m *Matrix, floor int64) {
	rows, words, union := m.rows, m.rows/64, m.layersFrom(1)
	counts := union.counts(rows)
	WriteCounts(w, &counts)

	scratch, handle := wire.Borrow(2*rows + words)
	defer wire.Return(handle)
	ages, byRow, occupied := scratch[:rows], scratch[rows:2*rows], Bitmap(scratch[2*rows:])
	isOneTick := len(m.layers) == 1 && m.layers[0].stamp == StampOf(floor)
	for first := 0; first < len(union); first += words {
		level, count := union[first:][:words], int(counts[first/words])
		copy(occupied, level)
		writeOccupied(w, occupied, count, rows, ages)
		if isOneTick {
			w.Zeros(count)
			continue
		}
		copy(occupied, level)
		for _, l := range m.layers {
			if first < len(l.bits) {
				claim(byRow, occupied, l.bits[first:][:words], u.Steps(floor, l.stamp.Time()))
			}
		}
		w.Numbers(level.pick(ages, byRow))
	}
}

// claim gives an age to the rows of a layer's level that no newer layer has claimed.
func claim(byRow []uint64, unclaimed, level Bitmap, age uint64) {
	for i, word := range level {
		word &= unclaimed[i]
		unclaimed[i] &^= word
		for ages := (*[64]uint64)(byRow[64*i:]); word != 0; word &= word - 1 {
			ages[bits.TrailingZeros64(word)&63] = age
		}
	}
}

// pick gathers the values of the rows that a level has.
func (b Bitmap) pick(picked, byRow []uint64) []uint64 {
	n := 0
	for i, word := range b {
		for values := (*[64]uint64)(byRow[64*i:]); word != 0; word &= word - 1 {
			picked[n] = values[bits.TrailingZeros64(word)&63]
			n++
		}
	}
	return picked[:n]
}
