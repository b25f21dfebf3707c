// Package estimate holds the estimator and the error model that methods share.
package estimate

import (
	"fmt"
	"math"

	"github.com/lastseen-sql/lastseen/sketch"
)

// Z is how many standard deviations either side of the mean hold a normal
// variable with the given probability.
func Z(confidence float64) float64 { return math.Sqrt2 * math.Erfinv(confidence) }

// Meets reports whether an estimate whose logarithm is normal with deviation
// sigma is within Eps of the truth with probability Confidence.
func Meets(params sketch.Params, sigma float64) bool {
	scale := sigma * math.Sqrt2
	return math.Erf(math.Log1p(params.Eps)/scale)-math.Erf(math.Log1p(-params.Eps)/scale) >= 2*params.Confidence
}

// Bound rounds an estimate whose logarithm is normal with deviation sigma, and
// gives it bounds.
func Bound(estimate, sigma, confidence float64) sketch.Estimate {
	factor := math.Exp(Z(confidence) * sigma)
	return Rounded(estimate, estimate/factor, estimate*factor)
}

// Rounded makes whole numbers of a count and its bounds, and widens the bounds
// where they leave the count out.
func Rounded(count, lower, upper float64) sketch.Estimate {
	rounded := whole(math.Round(count))
	return sketch.Estimate{Count: rounded, Lower: min(whole(math.Floor(lower)), rounded), Upper: max(whole(math.Ceil(upper)), rounded)}
}

func whole(x float64) int64 {
	if x >= math.MaxInt64 {
		return math.MaxInt64
	}
	return int64(max(x, 0))
}

// TooFine is the error for parameters that no sketch within the memory limit meets.
func TooFine(params sketch.Params) error {
	return fmt.Errorf("%w at eps %v and confidence %v: raise eps or lower confidence", sketch.ErrTooLarge, params.Eps, params.Confidence)
}
