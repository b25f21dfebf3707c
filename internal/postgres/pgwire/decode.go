package pgwire

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"math"
	"net/netip"
	"strconv"
)

// These decoders take a field that Copy has checked, and allocate nothing:
// pgtype's cost more for each row than the sketch does.

const (
	microsPerDay = 86_400_000_000
	// Postgres counts from 2000-01-01.
	epochDays = 10_957
)

// Int decodes an integer, or a boolean as 1 or 0.
func Int(field []byte) int64 {
	switch len(field) {
	case 8:
		return int64(binary.BigEndian.Uint64(field))
	case 4:
		return int64(int32(binary.BigEndian.Uint32(field)))
	case 2:
		return int64(int16(binary.BigEndian.Uint16(field)))
	}
	return int64(field[0])
}

// Float decodes either width. A real becomes the number that Postgres prints
// for it, so that 0.1 stays 0.1.
func Float(field []byte) float64 {
	if len(field) == 8 {
		return math.Float64frombits(binary.BigEndian.Uint64(field))
	}
	var buffer [32]byte
	narrow := math.Float32frombits(binary.BigEndian.Uint32(field))
	wide, _ := strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], float64(narrow), 'g', -1, 32)), 64)
	return wide
}

// The values of Micros for infinity, and for dates too far off to count in microseconds.
const (
	Infinity         = math.MaxInt64
	NegativeInfinity = math.MinInt64
)

// Micros decodes a date or a timestamp as microseconds since 1970, UTC.
func Micros(field []byte) int64 {
	n := Int(field)
	if len(field) == 4 {
		switch {
		case n == math.MinInt32:
			return NegativeInfinity
		case n+epochDays > math.MaxInt64/microsPerDay:
			return Infinity
		}
		return (n + epochDays) * microsPerDay
	}
	switch {
	case n == math.MinInt64:
		return NegativeInfinity
	case n > math.MaxInt64-epochDays*microsPerDay:
		return Infinity
	}
	return n + epochDays*microsPerDay
}

// IsFiniteNumeric reports whether a numeric is neither NaN nor an infinity.
func IsFiniteNumeric(field []byte) bool { return field[4] < 0xc0 }

// Text returns the usual text of a Numeric, Text, PaddedText, UUID or Inet field,
// which is a part of the field or else is built in scratch.
func (k Kind) Text(field []byte, scratch *[]byte) []byte {
	switch k {
	case PaddedText:
		return bytes.TrimRight(field, " ")
	case Numeric:
		*scratch = appendNumeric((*scratch)[:0], field)
	case UUID:
		*scratch = appendUUID((*scratch)[:0], field)
	case Inet:
		*scratch = appendInet((*scratch)[:0], field)
	default:
		return field
	}
	return *scratch
}

func appendUUID(text, field []byte) []byte {
	text = append(hex.AppendEncode(text, field[:4]), '-')
	text = append(hex.AppendEncode(text, field[4:6]), '-')
	text = append(hex.AppendEncode(text, field[6:8]), '-')
	text = append(hex.AppendEncode(text, field[8:10]), '-')
	return hex.AppendEncode(text, field[10:])
}

// appendInet reads family, mask bits, a flag, a length and the address.
func appendInet(text, field []byte) []byte {
	maskBits, raw := int(field[1]), field[4:]
	// Postgres keeps the old dotted spelling ::1.2.3.4, which netip has dropped.
	if len(raw) == 16 && [12]byte(raw) == [12]byte{} && raw[12]|raw[13] != 0 {
		text = netip.AddrFrom4([4]byte(raw[12:])).AppendTo(append(text, "::"...))
	} else {
		address, _ := netip.AddrFromSlice(raw)
		text = address.AppendTo(text)
	}
	if maskBits != 8*len(raw) {
		text = strconv.AppendInt(append(text, '/'), int64(maskBits), 10)
	}
	return text
}

// appendNumeric reads a count of base-10,000 digits, the power of the first, a
// sign and a display scale, then the digits. It writes no trailing zeros, so
// equal numbers have equal text.
func appendNumeric(text, field []byte) []byte {
	switch binary.BigEndian.Uint16(field[4:]) {
	case 0xc000:
		return append(text, "NaN"...)
	case 0xd000:
		return append(text, "Infinity"...)
	case 0xf000:
		return append(text, "-Infinity"...)
	case 0x4000:
		text = append(text, '-')
	}
	weight, digits := int(Int(field[2:4])), field[8:]
	digit := func(i int) uint16 {
		if i < 0 || 2*i >= len(digits) {
			return 0
		}
		return binary.BigEndian.Uint16(digits[2*i:])
	}
	if weight < 0 {
		text = append(text, '0')
	} else {
		text = strconv.AppendUint(text, uint64(digit(0)), 10)
	}
	for i := 1; i <= weight; i++ {
		text = appendFourDigits(text, digit(i))
	}
	if weight+1 >= len(digits)/2 {
		return text
	}
	text = append(text, '.')
	for i := weight + 1; i < len(digits)/2; i++ {
		text = appendFourDigits(text, digit(i))
	}
	return bytes.TrimSuffix(bytes.TrimRight(text, "0"), []byte("."))
}

func appendFourDigits(text []byte, n uint16) []byte {
	return append(text, byte('0'+n/1000), byte('0'+n/100%10), byte('0'+n/10%10), byte('0'+n%10))
}
