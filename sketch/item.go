package sketch

import (
	"encoding/binary"
	"math"
	"strconv"
)

// HashUint hashes a whole number. Above the range of int64 it hashes the
// decimal digits, because the 8 bytes would be those of a negative number.
func HashUint(n uint64) Hash {
	if n <= math.MaxInt64 {
		return HashInt(int64(n))
	}
	var digits [20]byte
	return HashBytes(strconv.AppendUint(digits[:0], n, 10))
}

// HashFloat hashes a whole number as [HashInt] does, and any other as its
// shortest decimal text, without an exponent.
func HashFloat(x float64) Hash {
	if isInt64(x) {
		return HashInt(int64(x))
	}
	var digits [32]byte
	return HashBytes(strconv.AppendFloat(digits[:0], x, 'f', -1, 64))
}

func isInt64(x float64) bool { return x == math.Trunc(x) && x >= math.MinInt64 && x < -math.MinInt64 }

// HashString is [HashText] for a string.
func HashString(text string) Hash { return hash([]byte(text), true) }

// HashText hashes text. A whole number spelled plainly ("42", "-7", "42.0") is
// that number; any other text ("042", "+1", "1.50", "7101e2") is its bytes.
func HashText(text []byte) Hash { return hash(text, true) }

// mayBeNumber is false for most text that is not a number. Text longer than any
// int64 matters only if it ends in a zero fraction. Testing its end keeps UUIDs
// off a branch on their first character, which the processor cannot predict.
func mayBeNumber(text []byte) bool {
	if n := len(text); n > len("-9223372036854775808") {
		end := binary.LittleEndian.Uint16(text[n-2 : n])
		return end == '0'|'0'<<8 || end == '.'|'0'<<8
	}
	return len(text) > 0 && text[0] <= '9'
}

func hashMaybeNumber(text []byte) Hash {
	n, plain, isInt := readNumber(text)
	if isInt {
		return HashInt(n)
	}
	return HashBytes(plain)
}

// readNumber returns the int64 that text spells plainly, or else the bytes that
// stand for it: a larger whole number loses its zero fraction.
func readNumber(text []byte) (n int64, plain []byte, isInt bool) {
	start := 0
	if len(text) > 0 && text[0] == '-' {
		start = 1
	}
	var magnitude uint64
	end := start
	for ; end < len(text) && text[end]-'0' <= 9; end++ {
		magnitude = magnitude*10 + uint64(text[end]-'0')
	}
	digits := end - start
	switch {
	case digits == 0 || digits > 1 && text[start] == '0' || end < len(text) && !isZeroFraction(text[end:]):
		return 0, text, false
	case digits > 19 || magnitude > math.MaxInt64+uint64(start):
		return 0, text[:end], false
	case start == 1:
		return int64(-magnitude), nil, true
	}
	return int64(magnitude), nil, true
}

func isZeroFraction(text []byte) bool {
	if len(text) < 2 || text[0] != '.' {
		return false
	}
	for _, c := range text[1:] {
		if c != '0' {
			return false
		}
	}
	return true
}
