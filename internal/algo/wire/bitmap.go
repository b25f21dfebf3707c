package wire

import (
	"math/bits"

	"github.com/lastseen-sql/lastseen/internal/algo/vector"
)

// The set bits of a bitmap are stored as a run of Numbers: the clear bits before
// each. These two functions go between the run and the bitmap directly. With a Rice
// parameter of zero, the run's unary block is the bitmap itself.

// Gaps writes the n set bits of a bitmap, and needs scratch for n numbers.
func (w *Writer) Gaps(bitmap []uint64, n int, scratch []uint64) {
	if n == 0 {
		return
	}
	for bitmap[len(bitmap)-1] == 0 {
		bitmap = bitmap[:len(bitmap)-1]
	}
	length := 64*len(bitmap) - bits.LeadingZeros64(bitmap[len(bitmap)-1])
	if riceBits(0, uint64(length-n), n) == 0 {
		w.Byte(0)
		end := len(w.Data) + (length+7)/8
		w.Packed(bitmap, 64)
		w.Data = w.Data[:end]
		return
	}
	rest, next := scratch[:n], uint64(0)
	for i, word := range bitmap {
		ones, base := bits.OnesCount64(word), uint64(i)*64
		next = zerosBefore(rest[:ones], word, next-base) + base
		rest = rest[ones:]
	}
	w.Numbers(scratch[:n])
}

// maxGapBits is more than the Rice parameter of any bitmap that fits in memory.
const maxGapBits = 32

// Gaps sets n bits of a clear bitmap. After a fault the bitmap is undefined.
func (r *Reader) Gaps(bitmap []uint64, n int) {
	if n == 0 {
		return
	}
	k, end := r.Byte(), uint64(n)
	switch {
	case k == allZero:
		for bit := range n {
			bitmap[bit/64] |= 1 << (bit % 64)
		}
	case !r.Check(k <= maxGapBits, "a Rice parameter is out of range"):
	case k == 0:
		unary := r.unaryBlock(n)
		if !r.Check(len(unary) <= 8*len(bitmap), outOfBitmap) {
			return
		}
		for i := 0; 8*i < len(unary); i++ {
			bitmap[i] = load(unary, 8*i)
		}
		end = uint64(8*len(unary) - bits.LeadingZeros8(unary[len(unary)-1]))
	default:
		low := r.Data // with what follows it, so that loads need no padding
		r.packedBlock(n, uint(k))
		unary := r.unaryBlock(n)
		if r.Err != nil {
			return
		}
		unaryEnd, done := len(low)-len(r.Data), false
		end, done = vector.SetGaps(bitmap, low, unaryEnd-len(unary), unaryEnd, uint(k))
		if !done {
			end = setGaps(bitmap, low, unary, uint(k))
		}
		r.Check(end <= 64*uint64(len(bitmap)), outOfBitmap)
	}
	r.Check(riceBits(0, end-uint64(n), n) == k, "a Rice parameter does not fit its numbers")
}

const outOfBitmap = "a row is out of range"

// unaryBlock takes the bytes that hold the next n one bits, and no other.
func (r *Reader) unaryBlock(n int) []byte {
	data := r.Data
	for offset := 0; offset < len(data); offset += 8 {
		word := load(data, offset)
		if ones := bits.OnesCount64(word); ones < n {
			n -= ones
			continue
		}
		for ; n > 1; n-- {
			word &= word - 1
		}
		length := 8*offset + bits.TrailingZeros64(word) + 1
		block := r.Bytes((length + 7) / 8)
		r.checkPadding(block, uint64(length))
		return block
	}
	r.Check(false, EndsEarly)
	return nil
}

// setGaps returns the position after the last bit, and stops at one that is
// beyond the bitmap. The i-th bit lies at its place in the unary block, less i,
// times 2ᵏ, plus i and the low bits so far.
func setGaps(bitmap []uint64, low, unary []byte, k uint) (end uint64) {
	scale := uint64(1) << k
	mask := scale - 1
	offset := mask // all of a position but the place within this word of the block
	var lowAt uint
	for i := 0; i < len(unary); i += 8 {
		for word := load(unary, i); word != 0; word &= word - 1 {
			offset += load(low, int(lowAt/8))>>(lowAt%8)&mask - mask
			lowAt += k
			end = uint64(bits.TrailingZeros64(word))*scale + offset
			if end/64 >= uint64(len(bitmap)) {
				return end + 1
			}
			bitmap[end/64] |= 1 << (end % 64)
		}
		offset += 64 * scale
	}
	return end + 1
}
