//go:build !purego

package vector

import "golang.org/x/sys/cpu"

// AMD's processors before Zen 3 take a hundred cycles over PDEP. Of those that have
// BMI2, they are the ones without ERMS.
var hasFastBits = (hasAVX512 || cpu.X86.HasERMS) && cpu.X86.HasBMI2 && cpu.X86.HasPOPCNT

// gapMasks are the constants for one Rice parameter k.
type gapMasks struct {
	k, chunkBits uint64
	firstPlane   uint64 // every k-th bit
	firstSlots   uint64 // every 2ᵏ-th bit
	lastSlots    uint64
	// drop[j] turns a first slot into the 2ʲ slots that a clear low bit j removes.
	drop [3]uint64
}

var drop = [...]uint64{0b1, 0b110, 0b1111000}

var masksByK = [...]gapMasks{
	1: {1, 32, 0xffffffffffffffff, 0x5555555555555555, 0xaaaaaaaaaaaaaaaa, drop},
	2: {2, 16, 0x5555555555555555, 0x1111111111111111, 0x8888888888888888, drop},
	3: {3, 8, 0x9249249249249249, 0x0101010101010101, 0x8080808080808080, drop},
}

// SetGaps sets the bits of a bitmap from their Rice-coded gaps, four times faster
// than a loop over them. Data holds k low bits for each, and from unaryAt to
// unaryEnd their unary block. It returns the position after the last bit, and stops
// at one beyond the bitmap. If it reports false it has done nothing.
//
// Each unary bit gets 2ᵏ slots of a word. A zero stands for as many clear bits. A
// one is set in its last slot, and its low bits say how many of the others stay.
func SetGaps(bitmap []uint64, data []byte, unaryAt, unaryEnd int, k uint) (end uint64, done bool) {
	if !hasFastBits || k < 1 || k >= uint(len(masksByK)) || unaryEnd+8 > len(data) {
		return 0, false
	}
	return expandGaps(&bitmap[0], 64*len(bitmap), &data[0], 8*unaryAt, 8*unaryEnd, &masksByK[k]), true
}

//go:noescape
func expandGaps(bitmap *uint64, limit int, data *byte, unaryBit, endBit int, masks *gapMasks) (end uint64)
