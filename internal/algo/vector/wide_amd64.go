//go:build !purego

package vector

import (
	"golang.org/x/sys/cpu"

	"github.com/lastseen-sql/lastseen/sketch"
)

var hasWide = cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512CD && cpu.X86.HasAVX512BW

const lanes = 8

// hashWide does as many of the first items as fill whole vectors.
func hashWide(hashes []sketch.Hash, items []int64) (done int) {
	if !hasWide || len(items) < lanes {
		return 0
	}
	hashVectors(&hashes[0], &items[0], len(items)/lanes)
	return len(items) / lanes * lanes
}

func cellsWide(cells []uint32, items []int64, rowBits int) (done int) {
	if !hasWide || len(items) < lanes {
		return 0
	}
	cellVectors(&cells[0], &items[0], len(items)/lanes, rowBits, 1<<rowBits-1)
	return len(items) / lanes * lanes
}

func splitWide(cells []uint32, times []int64, rows []Row, rowBits int) (done int) {
	if !hasWide || len(rows) < lanes {
		return 0
	}
	splitVectors(&cells[0], &times[0], &rows[0], len(rows)/lanes, rowBits, 1<<rowBits-1)
	return len(rows) / lanes * lanes
}

func paintWide(canvas []byte, mask []uint64, value byte) (done bool) {
	if !hasWide || len(mask) == 0 {
		return false
	}
	paintVectors(&canvas[0], &mask[0], len(mask), value)
	return true
}

//go:noescape
func paintVectors(canvas *byte, mask *uint64, vectors int, value byte)

//go:noescape
func splitVectors(cells *uint32, times *int64, rows *Row, vectors, rowBits, rowMask int)

//go:noescape
func hashVectors(hashes *sketch.Hash, items *int64, vectors int)

//go:noescape
func cellVectors(cells *uint32, items *int64, vectors, rowBits, rowMask int)
