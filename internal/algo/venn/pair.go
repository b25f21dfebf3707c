package venn

import (
	"math"
	"math/bits"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
)

// The three regions of two bitmaps, each its number as a region less one.
const (
	onlyFirst = iota
	onlySecond
	both
	parts
)

// sizes has a number for each part.
type sizes [parts]float64

// pair is the likelihood of two bitmaps, given the sizes of their three parts.
//
// Each part hits a cell with a Poisson number of items. If A, B and X are the
// chances that the parts miss it, the cell is empty in both bitmaps with chance
// ABX, set in the first alone with (1-A)BX, in the second alone with A(1-B)X, and
// otherwise in both.
type pair struct {
	rows   float64
	levels []outcomes // the last stands for all the empty ones above the bitmaps
	start  sizes      // by inclusion and exclusion
	step   float64    // how many items it takes to set one more cell
}

// outcomes counts the cells of a level.
type outcomes struct{ neither, first, second, both float64 }

func newPair(a, b *bitmap) *pair {
	p := &pair{rows: float64(a.rows)}
	var union matrix.Counts
	p.levels = make([]outcomes, max(a.height(), b.height())+1)
	for level := range len(p.levels) - 1 {
		shared := sharedCells(a.level(level), b.level(level))
		union[level] = a.counts[level] + b.counts[level] - shared
		p.levels[level] = outcomes{
			p.rows - float64(union[level]), float64(a.counts[level] - shared), float64(b.counts[level] - shared), float64(shared),
		}
	}
	p.levels[len(p.levels)-1].neither = p.rows
	p.step = 1 / vacancy(&union, a.rows)
	first, second, either := estimate.Likeliest(&a.counts, a.rows), estimate.Likeliest(&b.counts, a.rows), estimate.Likeliest(&union, a.rows)
	p.start = sizes{max(either-second, p.step), max(either-first, p.step), max(first+second-either, min(first, second)/100)}
	return p
}

func sharedCells(a, b []uint64) uint32 {
	shared := 0
	for i := range min(len(a), len(b)) {
		shared += bits.OnesCount64(a[i] & b[i])
	}
	return uint32(shared)
}

// chance is that of a part to hit a cell, and to miss it. Each is kept by itself,
// because either may be too near 1 to give the other.
type chance struct{ hit, miss float64 }

func chanceOf(load float64) chance {
	hit := -math.Expm1(-load)
	return chance{hit, 1 - hit}
}

// doubled is the chance one level down.
func (c chance) doubled() chance {
	hit := c.hit * (1 + c.miss)
	if hit < 0.5 {
		return chance{hit, 1 - hit}
	}
	return chance{hit, c.miss * c.miss}
}

// at works out the likelihood and its derivatives.
func (p *pair) at(n sizes) point {
	top := len(p.levels) - 1
	weight := math.Ldexp(1/p.rows, -top) // the share of all items that hit a cell
	a, b, x := chanceOf(n[onlyFirst]*weight), chanceOf(n[onlySecond]*weight), chanceOf(n[both]*weight)
	result := point{sizes: n}
	result.addLevel(&p.levels[top], p.rows, weight, a, b, x)
	for level := top - 1; level >= 0; level-- {
		result.addLevel(&p.levels[level], p.rows, weight, a, b, x)
		weight, a, b, x = 2*weight, a.doubled(), b.doubled(), x.doubled()
	}
	return result
}

func (t *point) addLevel(cells *outcomes, rows, weight float64, a, b, x chance) {
	inBoth := x.hit + x.miss*a.hit*b.hit
	if inBoth == 1 && cells.both == rows {
		return
	}
	// The cells that each part must have missed.
	missed := sizes{cells.neither + cells.second, cells.neither + cells.first, rows - cells.both}
	for part := range missed {
		t.logLikelihood -= weight * missed[part] * t.sizes[part]
	}
	t.logLikelihood += timesLog(cells.first, a.hit) + timesLog(cells.second, b.hit) + timesLog(cells.both, inBoth)

	t.addOutcome(cells.neither, rows*a.miss*b.miss*x.miss, sizes{-weight, -weight, -weight})
	t.addOutcome(cells.first, rows*a.hit*b.miss*x.miss, sizes{weight * a.miss / a.hit, -weight, -weight})
	t.addOutcome(cells.second, rows*a.miss*b.hit*x.miss, sizes{-weight, weight * b.miss / b.hit, -weight})
	scale := weight * x.miss / inBoth
	t.addOutcome(cells.both, rows*inBoth, sizes{scale * a.miss * b.hit, scale * a.hit * b.miss, scale * (1 - a.hit*b.hit)})
}

func timesLog(cells, chance float64) float64 {
	if cells == 0 {
		return 0
	}
	return cells * math.Log(chance)
}

// addOutcome takes the derivatives of the logarithm of an outcome's chance.
func (t *point) addOutcome(seen, expected float64, score sizes) {
	for i, s := range score {
		t.slope[i] += seen * s
		scaled := expected * s
		t.information[i][0] += scaled * score[0]
		t.information[i][1] += scaled * score[1]
		t.information[i][2] += scaled * score[2]
	}
}

// estimate returns the likeliest size of a region, and the sizes at which the
// likelihood, with the other two at their best, has fallen by z²/2.
func (p *pair) estimate(in region, confidence float64) guess {
	part, z := in-1, estimate.Z(confidence)
	peak := p.climb(p.at(p.start), none)
	size := peak.sizes[part]
	below, above := p.reach(&peak, part, -1, z), p.reach(&peak, part, 1, z)
	// The likelihood is that of a Poisson number of items. The items are not drawn,
	// so their own variance goes.
	below = math.Sqrt(max(below*below-z*z*(size-below), 0))
	above = math.Sqrt(max(above*above-z*z*size, 0))
	// With only a few cells to show a region, the fall of the likelihood is not yet
	// chi-squared. These margins bring it to the exact bounds of a Poisson count.
	const stepsBelow, stepsAbove = 0.5, 1.5
	return guess{size, max(size-below-stepsBelow*p.step, 0), size + above + stepsAbove*p.step}
}
