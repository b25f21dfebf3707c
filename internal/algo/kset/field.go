package kset

import "math/bits"

// Prime is the modulus of a TestSingleton's sums: the largest prime below 2⁶⁴.
// It exceeds every key and every count, so neither vanishes by reduction.
const Prime = 1<<64 - primeGap

const primeGap = 59

// The operands and results of these functions are below Prime.

func sub(a, b uint64) uint64 {
	difference, borrow := bits.Sub64(a, b, 0)
	return difference - primeGap&-borrow
}

func add(a, b uint64) uint64 { return sub(a, Prime-b) }

// mul uses that 2⁶⁴ is primeGap modulo Prime, twice.
func mul(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	top, middle := bits.Mul64(high, primeGap)
	low, carry := bits.Add64(low, middle, 0)
	return add(low, (top+carry)*primeGap) // add reduces a low that is not below Prime
}

func residue(n int64) uint64 { return uint64(n) - primeGap&uint64(n>>63) }

// divide returns a/n, for n other than zero. Solving a + k·Prime = quotient·n
// for k needs a division by Prime mod n, so the steps are Euclid's: few for
// the small counts that are usual, where Fermat's inverse always takes 128.
func divide(a uint64, n int64) uint64 {
	if n < 0 {
		return divideModulo(sub(0, a), -uint64(n), Prime)
	}
	return divideModulo(a, uint64(n), Prime)
}

// divideModulo needs a and n below modulus, and n coprime to it.
func divideModulo(a, n, modulus uint64) uint64 {
	if a%n == 0 {
		return a / n
	}
	high, low := bits.Mul64(divideModulo(n-a%n, modulus%n, n), modulus)
	low, carry := bits.Add64(low, a, 0)
	quotient, _ := bits.Div64(high+carry, low, n)
	return quotient
}
