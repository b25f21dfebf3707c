package sketch

import (
	"encoding/binary"
	"math"
	"strconv"
)

// Tuple builds one item from several, with the bytes of SQL's distinct_tuple.
// Each Add method reads its part as the Hash function of the same name does.
// The zero value is an empty tuple. It is not safe for concurrent use.
type Tuple struct {
	data []byte
}

// tupleMark is in no UTF-8 text, so a tuple is never the same item as a text.
const tupleMark = 0xff

// Reset empties the tuple and keeps its memory.
func (t *Tuple) Reset() { t.data = t.data[:0] }

// Bytes returns the tuple as a blob, which is valid until it next changes.
func (t *Tuple) Bytes() []byte { return t.data }

// Hash returns the item.
func (t *Tuple) Hash() Hash { return HashBytes(t.data) }

// AddBytes adds a blob.
func (t *Tuple) AddBytes(part []byte) {
	if len(t.data) == 0 {
		t.data = append(t.data, tupleMark)
	}
	t.data = append(binary.AppendUvarint(t.data, uint64(len(part))), part...)
}

// AddInt adds a whole number.
func (t *Tuple) AddInt(n int64) {
	var part [8]byte
	binary.LittleEndian.PutUint64(part[:], uint64(n))
	t.AddBytes(part[:])
}

// AddUint adds a whole number that may be beyond int64.
func (t *Tuple) AddUint(n uint64) {
	if n <= math.MaxInt64 {
		t.AddInt(int64(n))
		return
	}
	var digits [20]byte
	t.AddBytes(strconv.AppendUint(digits[:0], n, 10))
}

// AddFloat adds any number.
func (t *Tuple) AddFloat(x float64) {
	if isInt64(x) {
		t.AddInt(int64(x))
		return
	}
	var digits [32]byte
	t.AddBytes(strconv.AppendFloat(digits[:0], x, 'f', -1, 64))
}

// AddText adds text, which may spell a whole number.
func (t *Tuple) AddText(text []byte) {
	n, plain, isInt := readNumber(text)
	if isInt {
		t.AddInt(n)
	} else {
		t.AddBytes(plain)
	}
}

// AddString is [Tuple.AddText] for a string.
func (t *Tuple) AddString(text string) { t.AddText([]byte(text)) }
