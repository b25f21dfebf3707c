package wire

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestNumbersRoundTripAtEveryWidth(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for width := range uint(65) {
		for _, n := range []int{1, 2, 7, 64, 300} {
			values := make([]uint64, n)
			for i := range values {
				values[i] = random.Uint64() >> (64 - width) >> random.IntN(3)
			}
			var w Writer
			w.Packed(values, width)
			w.Numbers(values)
			r, packed, run := Reader{Data: w.Data}, make([]uint64, n), make([]uint64, n)
			r.Packed(packed, width)
			r.Numbers(run)
			if r.Err != nil || len(r.Data) != 0 || !slices.Equal(packed, values) || !slices.Equal(run, values) {
				t.Fatalf("%d numbers of %d bits: error %v, %d bytes left", n, width, r.Err, len(r.Data))
			}
		}
	}
}

func TestRunsAreNearTheEntropy(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for mean := 3.0; mean < 1e9; mean *= 1.7 {
		values := make([]uint64, 20_000)
		for i := range values {
			values[i] = uint64(random.ExpFloat64() / math.Log1p(1/mean))
		}
		var w Writer
		w.Numbers(values)
		entropy := (mean+1)*math.Log2(mean+1) - mean*math.Log2(mean)
		if bits := 8 * float64(len(w.Data)) / float64(len(values)); bits > 1.04*entropy {
			t.Errorf("mean %.1f: %.2f bits a number, entropy %.2f", mean, bits, entropy)
		}
	}
}
