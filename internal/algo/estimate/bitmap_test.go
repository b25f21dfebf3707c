package estimate

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lastseen-sql/lastseen/sketch"
)

func TestBitmapRows(t *testing.T) {
	for eps, want := range map[float64]int{0.5: 16, 0.1: 256, 0.02: 4096, 0.0198: 8192, 0.01: 16384, 0.002: 1 << 19} {
		if got := BitmapRows(sketch.Params{Eps: eps, Confidence: 0.95}); got != want {
			t.Errorf("eps %v: got %d rows, want %d", eps, got, want)
		}
	}
}

// Any bitmap at all, not only a likely one, must end at the likelihood's peak.
func TestLikeliestFindsThePeak(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		rows := 16 << random.IntN(10)
		var counts [64]uint32
		for level := range random.IntN(62) + 1 {
			counts[level] = []uint32{0, 1, uint32(rows), uint32(random.IntN(rows))}[random.IntN(4)]
		}
		counts[0] = max(counts[0], 1)
		slope := func(n float64) (sum float64) {
			for level, count := range counts {
				weight := math.Exp2(float64(-level-1)) / float64(rows)
				sum += float64(count)*weight/math.Expm1(n*weight) - (float64(rows)-float64(count))*weight
			}
			return sum - math.Exp2(-64)
		}
		if n := Likeliest(&counts, rows) * (1 + bitmapBias/float64(rows)); !(slope(n*0.99999) > 0 && slope(n*1.00001) < 0) {
			t.Fatalf("%d rows, counts %v: %v is not the peak", rows, counts, n)
		}
	}
}
