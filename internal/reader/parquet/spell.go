package parquet

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math/big"
	"strconv"
	"time"

	"github.com/lastseen-sql/lastseen/internal/batch"
)

// The types that a batch has no kind for become text. That text is the item,
// so stored sketches depend on these spellings.

// maxScale is far above any real decimal's.
const maxScale = 1000

func spellEach(spell func(text, stored []byte) []byte) func(into, stored *batch.Column) {
	return func(into, stored *batch.Column) {
		var text []byte
		for i := range stored.Spans {
			text = spell(text[:0], stored.Bytes(i))
			into.AppendBytes(text)
		}
	}
}

func appendUUID(text, b []byte) []byte {
	for _, group := range [...][]byte{b[:4], b[4:6], b[6:8], b[8:10]} {
		text = append(hex.AppendEncode(text, group), '-')
	}
	return hex.AppendEncode(text, b[10:])
}

// appendInterval writes months, days and milliseconds as 1 year 2 months 3 days 04:05:06.5.
func appendInterval(text, b []byte) []byte {
	months, days, millis := binary.LittleEndian.Uint32(b), binary.LittleEndian.Uint32(b[4:]), binary.LittleEndian.Uint32(b[8:])
	for i, count := range [...]uint32{months / 12, months % 12, days} {
		unit := [...]string{"year", "month", "day"}[i]
		if count == 1 {
			text = fmt.Appendf(text, "1 %s ", unit)
		} else if count > 1 {
			text = fmt.Appendf(text, "%d %ss ", count, unit)
		}
	}
	if millis == 0 && (months != 0 || days != 0) {
		return text[:len(text)-1]
	}
	return appendClock(text, time.Duration(millis)*time.Millisecond)
}

func appendClock(text []byte, d time.Duration) []byte {
	return time.Unix(0, int64(d)).UTC().AppendFormat(fmt.Appendf(text, "%02d:", d/time.Hour), "04:05.999999")
}

func spellTimesOfDay(unit time.Duration) func(into, stored *batch.Column) {
	return func(into, stored *batch.Column) {
		var text []byte
		for _, n := range stored.Ints {
			text = appendClock(text[:0], time.Duration(n)*unit)
			into.AppendBytes(text)
		}
	}
}

func spellDecimals(scale int) func(into, stored *batch.Column) {
	return func(into, stored *batch.Column) {
		var digits, text []byte
		for i := range stored.Len() {
			if stored.Kind.HasBytes() {
				digits = appendBigEndian(digits[:0], stored.Bytes(i))
			} else {
				digits = strconv.AppendInt(digits[:0], stored.Ints[i], 10)
			}
			text = appendScaled(text[:0], digits, scale)
			into.AppendBytes(text)
		}
	}
}

// appendBigEndian writes the digits of a two's complement number of any length.
func appendBigEndian(digits, b []byte) []byte {
	var n int64
	if len(b) > 0 && b[0] >= 0x80 {
		n = -1
	}
	for _, next := range b {
		if n != n<<8>>8 { // another byte would not fit
			return bigEndian(b).Append(digits, 10)
		}
		n = n<<8 | int64(next)
	}
	return strconv.AppendInt(digits, n, 10)
}

func bigEndian(b []byte) *big.Int {
	n := new(big.Int).SetBytes(b)
	if b[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
	}
	return n
}

// appendScaled puts a point before the last scale digits, and drops zeros after it.
func appendScaled(text, digits []byte, scale int) []byte {
	if digits[0] == '-' {
		text, digits = append(text, '-'), digits[1:]
	}
	point := max(len(digits)-scale, 0)
	text = append(text, digits[:point]...)
	if point == 0 {
		text = append(text, '0')
	}
	fraction := bytes.TrimRight(digits[point:], "0")
	if len(fraction) == 0 {
		return text
	}
	text = append(text, '.')
	for range scale - len(digits) {
		text = append(text, '0')
	}
	return append(text, fraction...)
}
