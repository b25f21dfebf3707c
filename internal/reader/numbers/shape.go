// Package numbers tells which text is a number, with a decimal point or a
// decimal comma, and reads columns of whole numbers fast.
package numbers

import (
	"bytes"
	"math"
	"strconv"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// Shape says what kind of plain number some text is.
type Shape uint8

// The shapes.
const (
	None Shape = iota
	SmallInteger
	LargeInteger // an int64 that a float64 may not hold
	Fraction
)

// ShapeOf accepts only what loses nothing as a number: not 007, +1, 7101e2, or
// more digits than SQLite keeps. An exponent needs its sign, as programs write it.
func ShapeOf(text []byte) Shape {
	digits := bytes.TrimPrefix(text, []byte("-"))
	if len(digits) == 0 || !format.IsDigit(digits[0]) || len(digits) > 1 && digits[0] == '0' && format.IsDigit(digits[1]) {
		return None
	}
	if format.AllDigits(digits) {
		if len(digits) <= 15 {
			return SmallInteger
		} else if _, err := strconv.ParseInt(string(text), 10, 64); err == nil {
			return LargeInteger
		}
		return None
	}
	mantissa := digits
	e := bytes.IndexAny(digits, "eE")
	if e >= 0 {
		exponent := digits[e+1:]
		if len(exponent) < 2 || exponent[0] != '+' && exponent[0] != '-' || !format.AllDigits(exponent[1:]) {
			return None
		}
		mantissa = digits[:e]
	}
	whole, decimals, hasPoint := bytes.Cut(mantissa, []byte("."))
	if !format.AllDigits(whole) || hasPoint && !format.AllDigits(decimals) {
		return None
	}
	decimals = bytes.TrimRight(decimals, "0")
	if len(decimals) == 0 && len(whole) > 15 || len(bytes.TrimLeft(mantissa[:min(len(mantissa), len(whole)+1+len(decimals))], "0.")) > 18 {
		return None
	}
	if e >= 0 {
		if x, err := strconv.ParseFloat(string(text), 64); err != nil || math.Abs(x) < 1e-300 && string(whole) != "0" {
			return None
		}
	}
	return Fraction
}
