package venn

import (
	"math"
	"math/bits"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
)

// overlay lays bitmaps on top of each other.
type overlay struct {
	rows    int
	bitmaps int
	// levels counts, for each level, the cells that are set in just these bitmaps.
	levels [][]uint32
	// unions counts, for each choice of bitmaps, the cells that are set in any of them.
	unions []matrix.Counts
}

func newOverlay(bitmaps []*bitmap) *overlay {
	o, height := &overlay{rows: bitmaps[0].rows, bitmaps: len(bitmaps)}, 0
	for _, b := range bitmaps {
		height = max(height, b.height())
	}
	for level := range height {
		o.levels = append(o.levels, o.countLevel(bitmaps, level))
	}
	for choice := range 1 << o.bitmaps {
		o.unions = append(o.unions, o.countUnion(choice))
	}
	return o
}

// countLevel splits the cells of each word by one bitmap after another.
func (o *overlay) countLevel(bitmaps []*bitmap, level int) []uint32 {
	cells, masks := make([]uint32, 1<<len(bitmaps)), make([]uint64, 1<<len(bitmaps))
	levels := make([][]uint64, len(bitmaps))
	for i, b := range bitmaps {
		levels[i] = b.level(level)
	}
	for at := range levelWords(o.rows) {
		masks[0] = 1<<min(o.rows, 64) - 1
		for i, words := range levels {
			var word uint64
			if words != nil {
				word = words[at]
			}
			for in := range 1 << i {
				masks[in], masks[in|1<<i] = masks[in]&^word, masks[in]&word
			}
		}
		for in, mask := range masks {
			cells[in] += uint32(bits.OnesCount64(mask))
		}
	}
	return cells
}

func (o *overlay) countUnion(choice region) (counts matrix.Counts) {
	for level, cells := range o.levels {
		for in, count := range cells {
			if in&choice != 0 {
				counts[level] += count
			}
		}
	}
	return counts
}

// estimate counts the items of any rule by inclusion and exclusion, from the
// likeliest size of each union of the bitmaps.
//
// The errors of those sizes mostly cancel. To a first order the error of the sum
// is itself a sum over cells, whose variance the cells themselves show.
func (o *overlay) estimate(r rule, confidence float64) guess {
	var count float64
	effects := make([][1 << MaxBitmaps]float64, len(o.levels)) // of a cell, by level and region
	for choice, weight := range r.weights(o.bitmaps) {
		if choice == 0 || weight == 0 {
			continue
		}
		size := estimate.Likeliest(&o.unions[choice], o.rows)
		count -= weight * size
		bySet := cellEffects(size, o.rows)
		for level := range effects {
			for in := range 1 << o.bitmaps {
				if in&choice != 0 {
					effects[level][in] -= weight * bySet[level]
				}
			}
		}
	}
	count = max(count, 0)
	// The variance is that of a Poisson number of items. The items are not drawn, so their own goes.
	variance := max(o.variance(effects)-count, 0)
	// A few cells show little variance, so this is a score interval, in items to a cell.
	z, step := estimate.Z(confidence), 1/vacancy(&o.unions[len(o.unions)-1], o.rows)
	reach := z * math.Sqrt(variance+z*z*step*step/4)
	return guess{count, max(count-reach, 0), count + reach + z*z*step/2}
}

// cellEffects is how much a set cell of each level adds to the likeliest size,
// near the given one: its score over the Fisher information of all the cells.
func cellEffects(size float64, rows int) (effects [matrix.Levels]float64) {
	chance, information := 1/float64(rows), 0.0
	for level := range effects {
		chance /= 2
		hit := -math.Expm1(-size * chance)
		effects[level] = chance / hit
		information += float64(rows) * chance * chance * (1 - hit) / hit
	}
	for level := range effects {
		effects[level] /= information
	}
	return effects
}

func (o *overlay) variance(effects [][1 << MaxBitmaps]float64) (variance float64) {
	for level, cells := range o.levels {
		var mean float64
		for in, count := range cells {
			mean += float64(count) * effects[level][in] / float64(o.rows)
		}
		for in, count := range cells {
			off := effects[level][in] - mean
			variance += float64(count) * off * off
		}
	}
	return variance * float64(o.rows) / float64(o.rows-1)
}
