package numbers

import (
	"encoding/binary"

	"github.com/lastseen-sql/lastseen/internal/batch"
)

// Ints reads values into ints for as long as they are 1 to 16 digits with no
// leading zero, and returns how many it read. Ids and epoch times are such, and
// eight digits at a time takes a third as long as a loop over them.
func Ints(ints []int64, data []byte, spans []batch.Span) int {
	ints = ints[:len(spans)]
	for i, span := range spans {
		length := span.End - span.Start
		if length-1 >= 16 || data[span.Start] == '0' && length > 1 {
			return i
		}
		var digits *[16]byte // the value is the last of them
		if span.End >= 16 {
			digits = (*[16]byte)(data[span.End-16 : span.End])
		} else {
			var padded [16]byte
			digits = &padded
			copy(padded[16-span.End:], data)
		}
		n, ok := lastDigits(binary.LittleEndian.Uint64(digits[8:]), min(length, 8))
		if length > 8 {
			high, highOK := lastDigits(binary.LittleEndian.Uint64(digits[:8]), length-8)
			n, ok = high*1e8+n, ok && highOK
		}
		if !ok {
			return i
		}
		ints[i] = int64(n)
	}
	return len(spans)
}

// lastDigits reads the last count of a word's eight bytes as a number.
func lastDigits(word uint64, count uint32) (n uint64, ok bool) {
	const zeros, sixes, highNibbles = 0x3030303030303030, 0x0606060606060606, 0xf0f0f0f0f0f0f0f0
	word = (word ^ zeros) & (^uint64(0) << (-8 * int32(count) & 63))
	// Each step joins neighbours: digits into pairs, those into fours, and those into one.
	n = (word * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff) * (10000<<32 + 1) >> 32
	return n, (word|(word+sixes))&highNibbles == 0
}
