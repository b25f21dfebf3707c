//go:build !purego

package vector

import (
	"golang.org/x/sys/cpu"

	"github.com/lastseen-sql/lastseen/sketch"
)

var (
	hasAVX2   = cpu.X86.HasAVX2
	hasAVX512 = cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512CD && cpu.X86.HasAVX512BW
)

// lanes is how many items the assembly takes in one turn.
const lanes = 8

// hashWide does as many of the first items as fill whole vectors.
func hashWide(hashes []sketch.Hash, items []int64) (done int) {
	vectors := len(items) / lanes
	switch {
	case vectors == 0 || !hasAVX2:
		return 0
	case hasAVX512:
		hashAVX512(&hashes[0], &items[0], vectors)
	default:
		hashAVX2(&hashes[0], &items[0], vectors)
	}
	return vectors * lanes
}

func cellsWide(cells []uint32, items []int64, rowBits int) (done int) {
	vectors := len(items) / lanes
	switch {
	case vectors == 0 || !hasAVX2:
		return 0
	case hasAVX512:
		cellsAVX512(&cells[0], &items[0], vectors, rowBits, 1<<rowBits-1)
	default:
		cellsAVX2(&cells[0], &items[0], vectors, rowBits, 1<<rowBits-1)
	}
	return vectors * lanes
}

func splitWide(cells []uint32, times []int64, rows []Row, rowBits int) (done int) {
	vectors := len(rows) / lanes
	switch {
	case vectors == 0 || !hasAVX2:
		return 0
	case hasAVX512:
		splitAVX512(&cells[0], &times[0], &rows[0], vectors, rowBits, 1<<rowBits-1)
	default:
		splitAVX2(&cells[0], &times[0], &rows[0], vectors, rowBits, 1<<rowBits-1)
	}
	return vectors * lanes
}

func orWide(bitmap, other []uint64) (done int) {
	vectors := len(other) / lanes
	if vectors == 0 || !hasAVX2 {
		return 0
	}
	orAVX2(&bitmap[0], &other[0], vectors)
	return vectors * lanes
}

func paintWide(canvas []byte, mask []uint64, value byte) (done bool) {
	switch {
	case len(mask) == 0 || !hasAVX2:
		return false
	case hasAVX512:
		paintAVX512(&canvas[0], &mask[0], len(mask), value)
	default:
		paintAVX2(&canvas[0], &mask[0], len(mask), value)
	}
	return true
}

//go:noescape
func hashAVX2(hashes *sketch.Hash, items *int64, vectors int)

//go:noescape
func cellsAVX2(cells *uint32, items *int64, vectors, rowBits, rowMask int)

//go:noescape
func splitAVX2(cells *uint32, times *int64, rows *Row, vectors, rowBits, rowMask int)

//go:noescape
func orAVX2(bitmap, other *uint64, vectors int)

//go:noescape
func paintAVX2(canvas *byte, mask *uint64, vectors int, value byte)

//go:noescape
func hashAVX512(hashes *sketch.Hash, items *int64, vectors int)

//go:noescape
func cellsAVX512(cells *uint32, items *int64, vectors, rowBits, rowMask int)

//go:noescape
func splitAVX512(cells *uint32, times *int64, rows *Row, vectors, rowBits, rowMask int)

//go:noescape
func paintAVX512(canvas *byte, mask *uint64, vectors int, value byte)
