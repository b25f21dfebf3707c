package estimate

import (
	"math"
	"sort"

	"github.com/lastseen-sql/lastseen/sketch"
)

// The constants of Flajolet and Martin's estimator, from their paper. The
// sliding-window paper misprints phi as 0.775351.
const (
	phi      = 0.77351
	runError = 0.78 // over the root of the rows
	runBias  = 0.31 // over the rows
)

// MinRunRows is the fewest rows for which the error is close to log-normal.
const MinRunRows = 16

// lightLoad is the items to a row from which the bias of the runs is under 0.01%.
const lightLoad = 10

// RunSigma is the standard error of RunLoad.
func RunSigma(rows int) float64 { return runError / math.Sqrt(float64(rows)) }

// RunRows is the least number of rows with which RunLoad meets params.
func RunRows(params sketch.Params) int {
	const enough = 1 << 23 // for the finest parameters that resolve
	return MinRunRows + sort.Search(enough, func(more int) bool { return Meets(params, RunSigma(MinRunRows+more)) })
}

// RunLoad estimates the items to a row of a bitmap from the sum of its runs: how
// many levels of a row are set before the first that is not.
//
// Flajolet and Martin's 2^mean/phi holds only for many items. It gives 1.29 for
// none, and a run says little about an item or two. So the first lightLoad items
// are counted by Likeliest, from the cells in each level, and the runs count only
// the excess. Both parts rise with the bitmap, so the sum does too.
//
// Both estimators expect the number of items to vary from row to row. If instead
// every row saw them all, sameItems takes off the fraction of an item that this
// adds: a half for the runs, and up to 0.73 for Likeliest, by a fit to its mean.
func RunLoad(runs, rows int, sameItems bool, levelCounts func() [64]uint32) float64 {
	m := float64(rows)
	load := math.Exp2(float64(runs)/m) / phi / (1 + runBias/m)
	if sameItems {
		load -= 0.5
	}
	if load >= 2*lightLoad {
		return load
	}
	counts := levelCounts()
	light := Likeliest(&counts, rows) / m
	if sameItems {
		light += 0.73 * math.Expm1(-light/2.7)
	}
	return min(light, lightLoad) + max(load-lightLoad, 0)
}
