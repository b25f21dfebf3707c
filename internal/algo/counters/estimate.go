package counters

import (
	"math"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/sums"
	"github.com/lastseen-sql/lastseen/sketch"
)

type estimator struct{ confidence float64 }

func (e estimator) plain(grid *sums.Grid[sums.Counter]) sketch.Estimate {
	counts := grid.Counts()
	return estimate.BitmapEstimate(&counts, grid.Rows(), e.confidence)
}

// mixed counts the positive items of a grid that also has negative ones.
//
// A cell with items of both signs may show either sign, or none, so only the
// sparse levels are used, where few cells have both. The lower bound supposes that
// all such cells show positive, and the upper that none does. So does the count,
// since totals of 1 and -1 cancel.
func (e estimator) mixed(grid *sums.Grid[sums.Counter]) sketch.Estimate {
	rows := float64(grid.Rows())
	level, positive, negative := sparseCells(grid, estimate.Z(e.confidence))
	items := func(positive, negative float64) float64 {
		return math.Ldexp(positiveLoad(positive/rows, negative/rows)*rows, level)
	}
	few, many := estimate.PoissonBounds(positive, e.confidence)
	_, manyNegative := estimate.PoissonBounds(negative, e.confidence)
	return estimate.Rounded(items(positive, negative), items(few, 0), items(many, manyNegative))
}

// sparseCells picks the lowest level to use, and counts the cells of each sign from
// there up. It goes down until a level is half full, or until negative items
// could hide any number of others, or blur the count by more than chance does.
func sparseCells(grid *sums.Grid[sums.Counter], z float64) (lowest int, positive, negative float64) {
	var positives, negatives [matrix.Levels]float64
	for index, cell := range grid.All() {
		if cell > 0 {
			positives[index/grid.Rows()]++
		} else {
			negatives[index/grid.Rows()]++
		}
	}
	rows := float64(grid.Rows())
	for lowest = matrix.Levels; lowest > 0; lowest-- {
		p, n := positives[lowest-1], negatives[lowest-1]
		blur := (negative + n) / rows / 3 // the share of the positive cells that have a negative item
		mostNegative := negative + n + z*math.Sqrt(negative+n)
		if max(p+n, mostNegative) > rows/2 || blur*math.Sqrt(positive+p) > 2 {
			break
		}
		positive, negative = positive+p, negative+n
	}
	return lowest, positive, negative
}

// positiveLoad is the positive items to a row at which so many cells to a row have
// items of each sign alone.
func positiveLoad(positiveCells, negativeCells float64) float64 {
	positive, negative := positiveCells, negativeCells
	for step := 0; step < 200 && positive > 0; step++ {
		before := positive
		positive = min(positive*positiveCells/cellsAlone(positive, negative), maxLoad)
		if negative > 0 {
			negative = min(negative*negativeCells/cellsAlone(negative, positive), maxLoad)
		}
		if math.Abs(positive/before-1) < 1e-6 {
			break
		}
	}
	return positive
}

// maxLoad stops the search where no load explains the cells.
const maxLoad = 1 << 20

// cellsAlone is how many cells of a row one load hits and the other misses.
func cellsAlone(load, other float64) (cells float64) {
	for range matrix.Levels {
		load, other = load/2, other/2
		cells -= math.Expm1(-load) * math.Exp(-other)
	}
	return cells
}
