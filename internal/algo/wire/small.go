package wire

import "encoding/binary"

// A merge of days has some 30,000 ages, each under 256. Taken eight to a word they
// are written twice as fast as one by one (BenchmarkDays, in sqlfuncs).

const eachByte = 0x0101010101010101

// SmallNumbers is Numbers for values that are bytes.
func (w *Writer) SmallNumbers(values []byte) {
	if len(values) == 0 {
		return
	}
	k := riceBits(0, sumOfBytes(values), len(values))
	w.Byte(k)
	if k == allZero {
		return
	}
	w.Data = appendLowBits(w.Data, values, uint(k))
	w.Data = appendQuotients(w.Data, values, uint(k))
}

func sumOfBytes(values []byte) (sum uint64) {
	const evenBytes = 0x00ff00ff00ff00ff
	for ; len(values) >= 8; values = values[8:] {
		eight := binary.LittleEndian.Uint64(values)
		pairs := eight&evenBytes + eight>>8&evenBytes
		sum += pairs * 0x0001000100010001 >> 48 // the top part gets the sum of all four
	}
	for _, v := range values {
		sum += uint64(v)
	}
	return sum
}

// appendLowBits is Packed. Eight values give just k bytes.
func appendLowBits(data, values []byte, k uint) []byte {
	if k == 0 {
		return data
	}
	k &= 7
	end, mask := len(data)+(len(values)*int(k)+7)/8, (uint64(1)<<k-1)*eachByte
	for i := 0; i < len(values); i += 8 {
		// Neighbours close up: in twos, in fours, and then all eight.
		low := load(values, i) & mask
		low = low&0x00ff00ff00ff00ff | low>>8&0x00ff00ff00ff00ff<<k
		low = low&0x0000ffff0000ffff | low>>16&0x0000ffff0000ffff<<(2*k)
		low = low&0x00000000ffffffff | low>>32<<(4*k)
		data = binary.LittleEndian.AppendUint64(data, low)[:len(data)+int(k)]
	}
	return data[:end]
}

// appendQuotients is unary.
func appendQuotients(data, values []byte, k uint) []byte {
	k &= 7
	var word, filled uint64 // between steps, less than a byte is filled
	for len(values) > 0 {
		quotients := load(values, 0) >> k & (0xff >> k * eachByte)
		// Byte i of places is the place of the i-th one bit. Below 32 each, no sum carries.
		places := quotients*eachByte + 0x0706050403020100
		if len(values) >= 8 && quotients&(0xe0*eachByte) == 0 && places>>56 < 56 {
			word |= onesAt(places) << (filled & 63)
			filled += places>>56 + 1
			values = values[8:]
		} else {
			for filled += uint64(values[0] >> k); filled >= 8; filled -= 8 {
				data, word = append(data, byte(word)), 0
			}
			word |= 1 << filled
			filled++
			values = values[1:]
		}
		data = binary.LittleEndian.AppendUint64(data, word)[:len(data)+int(filled/8)]
		word, filled = word>>(filled&56), filled%8
	}
	if filled > 0 {
		data = append(data, byte(word))
	}
	return data
}

// onesAt sets the bit that each byte of places names.
func onesAt(places uint64) uint64 {
	return 1<<(places&63) | 1<<(places>>8&63) | 1<<(places>>16&63) | 1<<(places>>24&63) |
		1<<(places>>32&63) | 1<<(places>>40&63) | 1<<(places>>48&63) | 1<<(places>>56&63)
}
