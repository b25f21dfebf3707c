package estimate

import (
	"math"
	"testing"
)

// The chance that the bounds miss is summed from the binomial itself.
func TestThetaBoundsCoverTheTruth(t *testing.T) {
	logFactorial := func(n int) float64 { v, _ := math.Lgamma(float64(n + 1)); return v }
	for _, confidence := range []float64{0.5, 0.8, 0.95, 0.999, 0.999999} {
		for _, p := range []float64{1e-4, 0.003, 0.05, 0.3, 0.5, 0.9, 0.99, 0.9999} {
			for n := 0; float64(n)*p < 3000; n += 1 + n/4 {
				var missed float64
				for c := range min(n, 4000) + 1 {
					if e := ThetaEstimate(c, uint64(p*float64(FullTheta)), confidence); e.Lower > int64(n) || e.Upper < int64(n) {
						missed += math.Exp(logFactorial(n) - logFactorial(c) - logFactorial(n-c) + float64(c)*math.Log(p) + float64(n-c)*math.Log1p(-p))
					}
				}
				if missed > 1.02*(1-confidence) {
					t.Errorf("%d items sampled at %v: bounds at %v miss with probability %.3g", n, p, confidence, missed)
				}
			}
		}
	}
}
