package wire

import (
	"math/bits"
	"sync"
)

// Three quarters of a one-tick sketch's gaps have a Rice parameter of 1 or 2. For
// those, a table turns a chunk of the unary block and its low bits into up to 16
// bits of the bitmap at once, which halves the time of decoding.

// patterns is that table for one Rice parameter.
type patterns struct {
	k, chunkBits uint
	chunks       [256]chunk
	bits         []pattern
}

// chunk says where the patterns of a piece of the unary block start, and how many
// low bits choose among them.
type chunk struct {
	first   uint16
	lowBits uint8
	lowMask uint8
}

type pattern struct {
	bits, length uint16
}

var patternsByK = [...]func() *patterns{
	1: sync.OnceValue(func() *patterns { return newPatterns(1) }),
	2: sync.OnceValue(func() *patterns { return newPatterns(2) }),
}

func newPatterns(k uint) *patterns {
	t := &patterns{k: k, chunkBits: 16 >> k}
	for unary := range uint(1) << t.chunkBits {
		lowBits := uint(bits.OnesCount(unary)) * k
		t.chunks[unary] = chunk{first: uint16(len(t.bits)), lowBits: uint8(lowBits), lowMask: 1<<lowBits - 1}
		for lows := range uint(1) << lowBits {
			t.bits = append(t.bits, t.expand(unary, lows))
		}
	}
	return t
}

func (t *patterns) expand(unary, lows uint) (p pattern) {
	for place := range t.chunkBits {
		if unary>>place&1 == 0 {
			p.length += 1 << t.k
			continue
		}
		p.length += uint16(lows & (1<<t.k - 1))
		p.bits |= 1 << p.length
		p.length++
		lows >>= t.k
	}
	return p
}

// setGaps is the function of that name, by the table.
func (t *patterns) setGaps(bitmap []uint64, low, unary []byte) (end uint64) {
	var at uint64
	var lowAt uint
	for i := 0; i < len(unary); i += int(t.chunkBits / 2) {
		// Four chunks need at most 32 low bits, and give at most 64.
		chunks, lows := load(unary, i), load(low, int(lowAt/8))>>(lowAt%8)
		var word, length uint64
		for range 4 {
			c := t.chunks[uint8(chunks&(1<<(t.chunkBits&15)-1))]
			p := t.bits[uint(c.first)+uint(uint8(lows)&c.lowMask)]
			word, length = word|uint64(p.bits)<<(length&63), length+uint64(p.length)
			chunks, lows, lowAt = chunks>>(t.chunkBits&15), lows>>(c.lowBits&15), lowAt+uint(c.lowBits)
		}
		if word != 0 {
			end = at + uint64(bits.Len64(word))
			if end > 64*uint64(len(bitmap)) {
				return end
			}
			bitmap[at/64] |= word << (at % 64)
			bitmap[(end-1)/64] |= word >> (64 - at%64)
		}
		at += length
	}
	return end
}
