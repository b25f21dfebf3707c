package estimate

import (
	"math"

	"github.com/lastseen-sql/lastseen/sketch"
)

// slack moves an observed count toward its mean, which makes the normal law err
// on the safe side for a count of a few, or of none.
const slack = 2.0 / 3

// deviations is the signed root of the likelihood ratio for so many successes in
// so many trials. It is close to normal far into the tails.
func deviations(successes, trials, chance float64) float64 {
	mean := trials * chance
	var divergence float64
	if successes > 0 {
		divergence = successes * math.Log(successes/mean)
	}
	if failures := trials - successes; failures > 0 {
		divergence += failures * math.Log1p((mean-successes)/(trials-mean))
	}
	return math.Copysign(math.Sqrt(2*max(divergence, 0)), successes-mean)
}

// beyond is the chance that a normal variable is over so many deviations high.
func beyond(deviations float64) float64 { return math.Erfc(deviations/math.Sqrt2) / 2 }

// edge bisects between a value that is plausible and one that may not be, and
// returns the last that is.
func edge(inside, outside float64, plausible func(float64) bool) float64 {
	if plausible(outside) {
		return outside
	}
	for range 50 {
		if middle := (inside + outside) / 2; plausible(middle) {
			inside = middle
		} else {
			outside = middle
		}
	}
	return inside
}

// GroupEstimate is ThetaEstimate for one of many groups that share a sample, with
// bounds that hold for all the groups together. Total is the items of all groups.
//
// A group that has a share p of the items may miss its bounds with p times the
// allowed chance, so all the chances add up to what is allowed. Bounds on a large
// group barely widen, and a small one that was picked for its luck gains nothing.
func GroupEstimate(sampled int, theta uint64, total int64, confidence float64) sketch.Estimate {
	if theta >= FullTheta {
		return Exactly(sampled)
	}
	c, rate := float64(sampled), float64(max(theta, 1))/float64(FullTheta)
	allowed := func(items float64) float64 { return (1 - confidence) / 2 * min(items/float64(total), 1) }
	count, lower := c/rate, c
	if sampled > 0 {
		lower = edge(count, c, func(items float64) bool { return beyond(deviations(c-slack, items, rate)) > allowed(items) })
	}
	const surelyTooMany = 100 // times the count
	upper := edge(count, surelyTooMany*(c+1)/rate, func(items float64) bool {
		return items <= c+1 || beyond(-deviations(c+slack, items, rate)) > allowed(items)
	})
	return Rounded(count, lower, upper)
}

// Share estimates the items of a set that have some property, given the set's own
// estimate and how many in an even sample of it do. Rate is the share of the set
// that the sample takes. The result never exceeds the set, and has no bias.
func Share(set sketch.Estimate, having, sampled int, rate, confidence float64) sketch.Estimate {
	if rate >= 1 {
		return Exactly(having)
	}
	if sampled == 0 {
		return sketch.Estimate{Upper: set.Upper}
	}
	c, m, size := float64(having), float64(sampled), float64(set.Count)
	share, z := c/m, Z(confidence)*math.Sqrt(1-rate)
	least := edge(share, 0, func(p float64) bool { return deviations(max(c-slack, 0), m, p) < z })
	most := edge(share, 1, func(p float64) bool { return -deviations(min(c+slack, m), m, p) < z })
	// The errors of the size and of the share are independent.
	count := size * share
	lower := count - math.Hypot(size*(share-least), share*float64(set.Count-set.Lower))
	upper := count + math.Hypot(size*(most-share), share*float64(set.Upper-set.Count))
	e := Rounded(count, lower, min(upper, float64(set.Upper)-(m-c)))
	return AtLeast(AtMost(e, set), Exactly(having))
}

// PoissonBounds bounds the mean of a count of rare events.
func PoissonBounds(count, confidence float64) (lower, upper float64) {
	const trials = 1 << 40
	z := Z(confidence)
	lower = edge(count, 0, func(mean float64) bool { return deviations(max(count-slack, 0), trials, mean/trials) < z })
	upper = edge(count, 100*(count+1), func(mean float64) bool { return -deviations(count+slack, trials, mean/trials) < z })
	return lower, upper
}
