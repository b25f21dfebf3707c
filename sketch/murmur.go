package sketch

import (
	"encoding/binary"
	"math/bits"
)

// Hash stands for an item: the two halves of MurmurHash3 x64 128 with seed
// 9001, as in Apache DataSketches. Stored blobs depend on it, so it never changes.
type Hash struct {
	H0, H1 uint64
}

const (
	seed = 9001
	c1   = 0x87c37b91114253d5
	c2   = 0x4cf5ad432745937f
)

// HashInt hashes a whole number, as its 8 little-endian bytes.
func HashInt(n int64) Hash {
	// scramble0 is written out, which lets the compiler inline this function.
	return finish(bits.RotateLeft64(uint64(n)*c1, 31)*c2^(seed^8), seed^8)
}

// HashBytes hashes a blob, which is always its bytes.
func HashBytes(data []byte) Hash { return hash(data, false) }

// hash serves text too, because a call in between would cost a tenth of an add.
func hash(data []byte, isText bool) Hash {
	if isText && mayBeNumber(data) {
		return hashMaybeNumber(data)
	}
	h0, h1 := uint64(seed), uint64(seed)
	size := len(data)
	for i := 0; i < size-15; i += 16 {
		block := data[i : i+16 : i+16]
		h0 ^= scramble0(binary.LittleEndian.Uint64(block))
		h0 = (bits.RotateLeft64(h0, 27)+h1)*5 + 0x52dce729
		h1 ^= scramble1(binary.LittleEndian.Uint64(block[8:]))
		h1 = (bits.RotateLeft64(h1, 31)+h0)*5 + 0x38495ab5
	}
	// The tail is read with overlapping loads, which beat a loop over its bytes.
	switch n := size & 15; {
	case n == 0:
	case size >= 8:
		last := binary.LittleEndian.Uint64(data[size-8:size]) >> (-n * 8 & 63)
		if n > 8 {
			h1 ^= scramble1(last)
			last = binary.LittleEndian.Uint64(data[size-n:])
		}
		h0 ^= scramble0(last)
	case n >= 4:
		h0 ^= scramble0(uint64(binary.LittleEndian.Uint32(data)) | uint64(binary.LittleEndian.Uint32(data[n-4:]))<<((n-4)*8&63))
	default:
		h0 ^= scramble0(uint64(data[0]) | uint64(data[n/2])<<(n/2*8&63) | uint64(data[n-1])<<((n-1)*8&63))
	}
	return finish(h0^uint64(len(data)), h1^uint64(len(data)))
}

func scramble0(k uint64) uint64 { return bits.RotateLeft64(k*c1, 31) * c2 }
func scramble1(k uint64) uint64 { return bits.RotateLeft64(k*c2, 33) * c1 }

// finish is written out flat to stay within the compiler's budget for inlining.
func finish(h0, h1 uint64) Hash {
	h0 += h1
	h1 += h0
	h0 = (h0 ^ h0>>33) * 0xff51afd7ed558ccd
	h1 = (h1 ^ h1>>33) * 0xff51afd7ed558ccd
	h0 = (h0 ^ h0>>33) * 0xc4ceb9fe1a85ec53
	h1 = (h1 ^ h1>>33) * 0xc4ceb9fe1a85ec53
	h1 ^= h1 >> 33
	h0 = h0 ^ h0>>33 + h1
	return Hash{h0, h0 + h1}
}
