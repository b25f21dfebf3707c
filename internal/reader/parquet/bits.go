package parquet

import (
	"encoding/binary"
	"slices"

	"github.com/parquet-go/bitpack"
)

// padding is the spare capacity of every page's buffer: bitpack reads whole words.
const padding = bitpack.PaddingInt64

// resize keeps the elements that there are; any further ones hold anything.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:cap(s)], max(n-cap(s), 0))[:n] }

// resizePadded may lose the buffer's bytes. A new one has room to spare, since a
// column's pages differ a little in size and fresh memory is slow to touch.
func resizePadded(buffer []byte, n int) []byte {
	if cap(buffer) < n+padding {
		return make([]byte, n, n+n/4+padding)
	}
	return buffer[:n]
}

// unpack reads numbers of width bits each.
func unpack[T uint32 | int64](into []T, data []byte, width int) error {
	switch {
	case int64(len(into))*int64(width) > 8*int64(len(data)):
		return errCutShort
	case width == 0:
		clear(into)
	case len(into) > 0:
		bitpack.Unpack(into, data, uint(width))
	}
	return nil
}

// decodeRuns reads the RLE encoding: runs of one number, and runs of packed ones.
func decodeRuns[T uint32 | int64](into []T, data []byte, width int) error {
	if width > 32 {
		return damaged("a page has numbers of %d bits", width)
	}
	for len(into) > 0 {
		header, n := binary.Uvarint(data)
		if n <= 0 {
			return errCutShort
		}
		data = data[n:]
		count := int(min(header>>1, uint64(len(into))))
		if header&1 == 1 { // then it counts groups of eight
			size := min(count*width, len(data))
			count = min(8*count, len(into))
			if err := unpack(into[:count], data, width); err != nil {
				return err
			}
			data = data[size:]
		} else {
			size := (width + 7) / 8
			if len(data) < size {
				return errCutShort
			}
			fill(into[:count], T(littleEndian(data[:size])))
			data = data[size:]
		}
		into = into[count:]
	}
	return nil
}

func littleEndian(b []byte) (n uint32) {
	for _, next := range slices.Backward(b) {
		n = n<<8 | uint32(next)
	}
	return n
}

func fill[T any](s []T, value T) {
	for i := range s {
		s[i] = value
	}
}

// isOneRun reports whether RLE data starts with count times a value below 256.
// That is how the levels of a page without NULLs look.
func isOneRun(data []byte, count int, value uint32) bool {
	header, n := binary.Uvarint(data)
	return n > 0 && n < len(data) && header&1 == 0 && header>>1 >= uint64(count) && uint32(data[n]) == value
}

// unpackHighFirst reads the old BIT_PACKED encoding of levels.
func unpackHighFirst(into []uint32, data []byte, width int) {
	clear(into)
	for bit := range len(into) * width {
		into[bit/width] = into[bit/width]<<1 | uint32(data[bit/8]>>(7-bit%8)&1)
	}
}

// cutSized splits off bytes that follow their four-byte length.
func cutSized(data []byte) (sized, rest []byte, err error) {
	if len(data) < 4 || int64(binary.LittleEndian.Uint32(data)) > int64(len(data)-4) {
		return nil, nil, errCutShort
	}
	end := 4 + int(binary.LittleEndian.Uint32(data))
	return data[4:end], data[end:], nil
}

// decodeDeltas reads DELTA_BINARY_PACKED, and returns what follows it. A block
// gives its least delta, the width of each of its miniblocks, and then those.
func decodeDeltas(into []int64, data []byte) (rest []byte, err error) {
	in := varints{data: data}
	blockSize, miniblocks, count, last := in.unsigned(), in.unsigned(), in.unsigned(), in.signed()
	if in.failed || miniblocks == 0 || blockSize == 0 || blockSize > maxPageValues || miniblocks > blockSize ||
		blockSize%(8*miniblocks) != 0 || count != uint64(len(into)) {
		return nil, damaged("a page of deltas has a wrong header")
	}
	into[0], into = last, into[1:]
	perMiniblock := int(blockSize / miniblocks)
	for len(into) > 0 {
		least := in.signed()
		if in.failed || uint64(len(in.data)) < miniblocks {
			return nil, errCutShort
		}
		widths := in.data[:miniblocks]
		in.data = in.data[miniblocks:]
		for ; len(widths) > 0 && len(into) > 0; widths = widths[1:] {
			values, width := into[:min(perMiniblock, len(into))], int(widths[0])
			if width > 64 {
				return nil, damaged("a page has numbers of %d bits", width)
			}
			if err := unpack(values, in.data, width); err != nil {
				return nil, err
			}
			for i, delta := range values {
				last += least + delta
				values[i] = last
			}
			into, in.data = into[len(values):], in.data[min(perMiniblock/8*width, len(in.data)):]
		}
	}
	return in.data, nil
}

type varints struct {
	data   []byte
	failed bool
}

func (v *varints) unsigned() uint64 {
	value, n := binary.Uvarint(v.data)
	v.data, v.failed = v.data[max(n, 0):], v.failed || n <= 0
	return value
}

func (v *varints) signed() int64 {
	value, n := binary.Varint(v.data)
	v.data, v.failed = v.data[max(n, 0):], v.failed || n <= 0
	return value
}
