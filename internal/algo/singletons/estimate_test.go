package singletons

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/sketch"
)

// The error is largest when the items far outnumber the buckets. That takes too
// long to stream often enough, so each bucket's outcome is drawn from its odds.
func TestHalfTheBucketsWouldMissEps(t *testing.T) {
	const items, trials = 1e9, 8000
	buckets := bucketsFor(sketch.Params{Eps: sketch.DefaultEps, Confidence: sketch.DefaultConfidence}) / 2
	random := rand.New(rand.NewPCG(9001, 0))
	var within, squares float64
	for range trials {
		var singles, collisions matrix.Counts
		for level, mean := 0, items/2/float64(buckets); mean > 1e-4; level, mean = level+1, mean/2 {
			if mean > 20 {
				collisions[level] = uint32(buckets)
				continue
			}
			empty := math.Exp(-mean)
			for range buckets {
				if draw := random.Float64(); draw > empty*(1+mean) {
					collisions[level]++
				} else if draw > empty {
					singles[level]++
				}
			}
		}
		relative := likeliest(&singles, &collisions, buckets)/items - 1
		squares += relative * relative
		if math.Abs(relative) <= sketch.DefaultEps {
			within++
		}
	}
	rms, share := math.Sqrt(squares/trials), within/trials
	t.Logf("%d buckets: rms %.3f%%, within eps %.1f%%", buckets, 100*rms, 100*share)
	if math.Abs(rms/sigma(buckets)-1) > 0.03 || share >= sketch.DefaultConfidence {
		t.Errorf("want an rms near %.3f%%, and fewer than 95%% within eps", 100*sigma(buckets))
	}
}
