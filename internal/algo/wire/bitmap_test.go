package wire

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"
)

// Gaps must write, accept and refuse just what a plain run of numbers does.
func TestGapsAreARunOfNumbers(t *testing.T) {
	const words = 8
	random := rand.New(rand.NewPCG(1, 1))
	for range 20_000 {
		bitmap, density := make([]uint64, words), 1/(1+random.ExpFloat64()*random.ExpFloat64()*5)
		var gaps []uint64
		for bit, next := 0, 0; bit < 64*words; bit++ {
			if random.Float64() < density {
				bitmap[bit/64] |= 1 << (bit % 64)
				gaps, next = append(gaps, uint64(bit-next)), bit+1
			}
		}
		var direct, plain Writer
		direct.Gaps(bitmap, len(gaps), make([]uint64, len(gaps)))
		plain.Numbers(gaps)
		if !bytes.Equal(direct.Data, plain.Data) {
			t.Fatalf("the gaps %v are written as %x, want %x", gaps, direct.Data, plain.Data)
		}

		// With eight more bytes after it, a run may be read by vector.SetGaps.
		data := binary.LittleEndian.AppendUint64(plain.Data, random.Uint64())[:len(plain.Data)+1+7*random.IntN(2)]
		for range random.IntN(3) {
			data[random.IntN(len(data))] ^= 1 << random.IntN(8)
		}
		got, r := make([]uint64, words), Reader{Data: data}
		r.Gaps(got, len(gaps))
		want, rest, sound := readPlainly(data, len(gaps), words)
		if (r.Err == nil) != sound || sound && (!slices.Equal(got, want) || len(r.Data) != rest) {
			t.Fatalf("%d gaps in %x are read as %x (%v), want %x", len(gaps), data, got, r.Err, want)
		}
	}
}

func readPlainly(data []byte, n, words int) (bitmap []uint64, rest int, sound bool) {
	r, gaps := Reader{Data: data}, make([]uint64, n)
	r.Numbers(gaps)
	bitmap = make([]uint64, words)
	var next uint64
	for _, gap := range gaps {
		if gap >= uint64(64*words)-next {
			return nil, 0, false
		}
		bitmap[(next+gap)/64] |= 1 << ((next + gap) % 64)
		next += gap + 1
	}
	return bitmap, len(r.Data), r.Err == nil
}

func TestDivisor(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 10_000 {
		d := random.Uint64()>>random.IntN(64)<<random.IntN(8) | 1<<random.IntN(9)
		n := random.Uint64() >> random.IntN(64)
		if random.IntN(2) == 0 {
			n -= n % d
		}
		divisor := NewDivisor(d)
		if divisor.Divides(n) != (n%d == 0) || n%d == 0 && divisor.Quotient(n) != n/d {
			t.Fatalf("%d over %d: got %d, %v", n, d, divisor.Quotient(n), divisor.Divides(n))
		}
	}
}
