package wire

import "math/bits"

// Divisor divides its multiples, and tells them from other numbers, with one
// multiplication: by the inverse, modulo 2⁶⁴, of its odd part. Encoding does this
// for every cell, where a division took a third of its time.
type Divisor struct {
	inverse, greatestQuotient uint64
	twos                      int
}

// NewDivisor takes any number but zero.
func NewDivisor(d uint64) Divisor {
	twos := bits.TrailingZeros64(d)
	odd := d >> twos
	inverse := odd // right in its low 3 bits; each step of Newton's method doubles that
	for range 5 {
		inverse *= 2 - odd*inverse
	}
	return Divisor{inverse: inverse, greatestQuotient: ^uint64(0) / d, twos: twos}
}

// Quotient is n over the divisor, if that divides it.
func (d Divisor) Quotient(n uint64) uint64 { return bits.RotateLeft64(n*d.inverse, -d.twos) }

// Divides reports whether n is a multiple of the divisor.
func (d Divisor) Divides(n uint64) bool { return d.Quotient(n) <= d.greatestQuotient }
