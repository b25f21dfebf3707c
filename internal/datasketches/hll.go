package datasketches

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	pcsaalgo "github.com/lastseen-sql/lastseen/internal/algo/pcsa"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
)

// An HLL sketch starts with these bytes:
//
//	4-byte words, version, family, log2 of the registers, log2 of the list, flags, least register, mode
//
// and in HLL mode goes on with a running estimate, two sums of 2^-register, the
// number of empty registers, the number of exceptions, and the registers.
const (
	familyHLL = 7

	hllEmpty, hllCompact = 4, 8
	// hllOutOfOrder says to ignore the running estimate, which depends on the order of rows.
	hllOutOfOrder = 16

	modeList8, modeHLL8 = 8, 10
	maxRegister         = 63
)

// WriteHLL returns a window as an HLL_8 sketch with a register for each row.
// Both pick a row and a level from the same bits of the same hash, so a register
// is the highest level that the window hit in its row, plus one.
func WriteHLL(s *pcsa.Sketch, since int64) ([]byte, error) {
	store := (*matrix.Store)(s)
	start, err := store.Line().Start(since, store.Newest())
	if err != nil {
		return nil, err
	}
	rows := store.Rows()
	registers := make([]byte, rows)
	note := func(cell int, at int64) {
		if at >= start {
			registers[cell%rows] = max(registers[cell%rows], byte(min(cell/rows+1, maxRegister)))
		}
	}
	if cells := store.Matrix(); cells != nil {
		for cell, stamp := range cells.All() {
			note(cell, stamp.Time())
		}
	} else {
		for _, e := range store.List().Entries() {
			note(pcsaalgo.Cell(e.Key, rows), e.Time)
		}
	}
	return hllBytes(registers), nil
}

func hllBytes(registers []byte) []byte {
	logRegisters := byte(bits.TrailingZeros(uint(len(registers))))
	if slices.Max(registers) == 0 {
		return []byte{2, 1, familyHLL, logRegisters, 3, hllEmpty | hllCompact, 0, modeList8}
	}
	// Registers from 32 up have a sum of their own, which keeps both sums exact.
	var sums [2]float64
	var empty uint32
	for _, register := range registers {
		sums[register/32] += 1 / float64(uint64(1)<<register)
		if register == 0 {
			empty++
		}
	}
	data := []byte{10, 1, familyHLL, logRegisters, 0, hllCompact | hllOutOfOrder, 0, modeHLL8}
	for _, word := range []uint64{0, math.Float64bits(sums[0]), math.Float64bits(sums[1]), uint64(empty)} {
		data = binary.LittleEndian.AppendUint64(data, word)
	}
	return append(data, registers...)
}
