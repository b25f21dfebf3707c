package reader

import (
	"bytes"
	"math"
	"strconv"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// numberShape says what kind of plain number some text is.
type numberShape uint8

const (
	notANumber numberShape = iota
	smallInteger
	largeInteger // an int64 that a float64 may not hold
	fraction
)

// shapeOf accepts only what loses nothing as a number: not 007, +1, 7101e2, or
// more digits than SQLite keeps. An exponent needs its sign, as programs write it.
func shapeOf(text []byte) numberShape {
	digits := bytes.TrimPrefix(text, []byte("-"))
	if len(digits) == 0 || !format.IsDigit(digits[0]) || len(digits) > 1 && digits[0] == '0' && format.IsDigit(digits[1]) {
		return notANumber
	}
	if format.AllDigits(digits) {
		if len(digits) <= 15 {
			return smallInteger
		} else if _, err := strconv.ParseInt(string(text), 10, 64); err == nil {
			return largeInteger
		}
		return notANumber
	}
	mantissa := digits
	e := bytes.IndexAny(digits, "eE")
	if e >= 0 {
		exponent := digits[e+1:]
		if len(exponent) < 2 || exponent[0] != '+' && exponent[0] != '-' || !format.AllDigits(exponent[1:]) {
			return notANumber
		}
		mantissa = digits[:e]
	}
	whole, decimals, hasPoint := bytes.Cut(mantissa, []byte("."))
	if !format.AllDigits(whole) || hasPoint && !format.AllDigits(decimals) {
		return notANumber
	}
	decimals = bytes.TrimRight(decimals, "0")
	if len(decimals) == 0 && len(whole) > 15 || len(bytes.TrimLeft(mantissa[:min(len(mantissa), len(whole)+1+len(decimals))], "0.")) > 18 {
		return notANumber
	}
	if e >= 0 {
		if x, err := strconv.ParseFloat(string(text), 64); err != nil || math.Abs(x) < 1e-300 && string(whole) != "0" {
			return notANumber
		}
	}
	return fraction
}

// withDecimalPoint turns 12,5 into 12.5, and leaves any other text as it is.
func withDecimalPoint(s *format.Source, text []byte, space *format.Arena) []byte {
	if len(text) < 3 || !format.IsDigit(text[len(text)-1]) || bytes.IndexByte(text, ',') < 0 || !isDecimalComma(s, text) {
		return text
	}
	if number := fromCommaStyle(text, space); shapeOf(number) != notANumber {
		return number
	}
	return text
}

var thousandsMarks = [][]byte{[]byte("."), []byte(" "), []byte("\u00a0"), []byte("\u202f"), []byte("'")}

// fromCommaStyle rewrites 1.234,5 or 1 234,5 as 1234.5. It returns nil if the
// marks between thousands are out of place.
func fromCommaStyle(text []byte, space *format.Arena) []byte {
	whole, decimals, hasComma := bytes.Cut(text, []byte(","))
	start := len(space.Bytes)
	for _, mark := range thousandsMarks {
		head, _, grouped := bytes.Cut(whole, mark)
		if !grouped {
			continue
		}
		if digits := len(bytes.TrimPrefix(head, []byte("-"))); digits == 0 || digits > 3 {
			return nil
		}
		space.Bytes = append(space.Bytes, head...)
		for group := range bytes.SplitSeq(whole[len(head)+len(mark):], mark) {
			if len(group) != 3 || !format.AllDigits(group) {
				return nil
			}
			space.Bytes = append(space.Bytes, group...)
		}
		whole = nil
	}
	space.Bytes = append(space.Bytes, whole...)
	if hasComma {
		space.Bytes = append(append(space.Bytes, '.'), decimals...)
	}
	return space.Since(start)
}

// isDecimalComma is false where the comma, as in 1,234, may mark thousands. It
// does not among semicolons, which are used because decimals took the comma.
func isDecimalComma(s *format.Source, text []byte) bool {
	whole, decimals, _ := bytes.Cut(bytes.TrimPrefix(text, []byte("-")), []byte(","))
	thousands := len(decimals) == 3 && len(whole) <= 3 && format.AllDigits(whole) && whole[0] != '0'
	return !thousands || s.Delimiter == ';' || s.Settings.Decimal == format.DecimalComma
}

func trimBlank(text []byte) []byte {
	if len(text) > 0 && (text[0] <= ' ' || text[len(text)-1] <= ' ') {
		return bytes.TrimSpace(text)
	}
	return text
}
