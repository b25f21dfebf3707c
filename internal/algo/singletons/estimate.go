package singletons

import (
	"math"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/kset"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/sums"
	"github.com/lastseen-sql/lastseen/sketch"
)

const (
	// standardError over the root of the buckets is that of likeliest, from the
	// Fisher information of a bucket's three outcomes.
	standardError = 0.479
	minBuckets    = 16
)

func sigma(buckets int) float64 { return standardError / math.Sqrt(float64(buckets)) }

// bucketsFor is the paper's K: the least power of two that meets params.
func bucketsFor(params sketch.Params) int {
	buckets := minBuckets
	for !estimate.Meets(params, sigma(buckets)) {
		buckets *= 2
	}
	return buckets
}

type estimator struct{ confidence float64 }

// plain counts the totals that are not zero.
func (e estimator) plain(grid *sums.Grid[kset.TestSingleton]) sketch.Estimate {
	buckets := grid.Rows()
	var singles, collisions matrix.Counts
	for index, bucket := range grid.All() {
		if bucket.Card() == kset.Singleton {
			singles[index/buckets]++
		} else {
			collisions[index/buckets]++
		}
	}
	return estimate.Bound(likeliest(&singles, &collisions, buckets), sigma(buckets), e.confidence)
}

// mixed counts those above zero. The singletons are an even sample of all the
// totals, and each shows its sign.
func (e estimator) mixed(grid *sums.Grid[kset.TestSingleton]) sketch.Estimate {
	var singles, positive int
	for _, bucket := range grid.All() {
		if bucket.Card() == kset.Singleton {
			singles++
			if bucket.Count > 0 {
				positive++
			}
		}
	}
	all := e.plain(grid)
	return estimate.Share(all, positive, singles, float64(singles)/float64(max(all.Upper, int64(singles)+1)), e.confidence)
}

// likeliest is the maximum-likelihood number of items, given the outcomes in
// each level.
//
// With x items to a column of buckets, one in level j holds a Poisson number
// with mean x/2^(j+1). The likelihood peaks where x is what the outcomes lead
// one to expect: 0 for an empty bucket, 1 for a singleton, and for a collision
// the mean given that it is at least 2. Bisection finds that point.
func likeliest(singles, collisions *matrix.Counts, buckets int) float64 {
	low, high := 0.5, 0x1p63
	for range 50 {
		items := math.Sqrt(low * high)
		mean, expected := items/float64(buckets), 0.0
		for level := range singles {
			mean /= 2
			expected += float64(singles[level])
			if collisions[level] > 0 {
				expected += float64(collisions[level]) * collisionMean(mean)
			}
		}
		if expected > items {
			low = items
		} else {
			high = items
		}
	}
	return low
}

// collisionMean is the mean of a Poisson number, given that it is at least 2.
func collisionMean(mean float64) float64 {
	if mean < 1e-4 {
		return 2 + mean/3 // the difference below would lose its digits
	}
	hit := -math.Expm1(-mean)
	return mean * hit / (hit - mean*math.Exp(-mean))
}
