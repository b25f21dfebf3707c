package vector

import (
	"encoding/binary"
	"math/bits"
)

// Or adds the bits of other to the start of bitmap.
func Or(bitmap, other []uint64) {
	bitmap = bitmap[:len(other)]
	for i := orWide(bitmap, other); i < len(other); i++ {
		bitmap[i] |= other[i]
	}
}

// Paint sets canvas[i] to value wherever bit i of mask is set.
func Paint(canvas []byte, mask []uint64, value byte) {
	canvas = canvas[:64*len(mask)]
	if !paintWide(canvas, mask, value) {
		paintByWords(canvas, mask, value)
	}
}

func paintByWords(canvas []byte, mask []uint64, value byte) {
	const ones = 0x0101010101010101
	for i, word := range mask {
		for word != 0 {
			skip := bits.TrailingZeros64(word) &^ 7
			// Byte j of chosen is 0xff if bit j of the mask's byte is set.
			chosen := (word>>skip&0xff*ones&0x8040201008040201 + 0x7f*ones) >> 7 & ones * 0xff
			eight := canvas[64*i+skip:][:8]
			binary.LittleEndian.PutUint64(eight, binary.LittleEndian.Uint64(eight)&^chosen|uint64(value)*ones&chosen)
			word &^= 0xff << skip
		}
	}
}
