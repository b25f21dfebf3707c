package venn

import "math"

// point is the likelihood of a pair at some sizes.
type point struct {
	sizes         sizes
	logLikelihood float64
	slope         sizes
	information   [parts]sizes // Fisher's, which unlike the curvature is never negative
}

const (
	// nothing stands for a size of zero, at which the logarithms would not be finite.
	nothing = 1e-6
	// none is no part.
	none = -1
	// negligible is a gain in the logarithm of the likelihood: 0.03 standard errors.
	negligible = 5e-4
	// maxSteps bounds each search. Real bitmaps take two to five.
	maxSteps = 30
)

// climb finds the likeliest sizes by Fisher scoring, and leaves the held part as it is.
func (p *pair) climb(t point, held int) point {
	for range maxSteps {
		move := t.bestMove(held, 0)
		gain := t.gain(move)
		if !(gain > negligible) {
			if gain > 0 {
				t.sizes, t.logLikelihood = t.moved(move, 1), t.logLikelihood+gain
				t.slope = t.slopeAfter(move)
			}
			return t
		}
		next, rose := p.rise(&t, move)
		if !rose {
			break
		}
		t = next
	}
	return t
}

// rise halves a move until it gains.
func (p *pair) rise(t *point, move sizes) (next point, rose bool) {
	for share := 1.0; share > 1e-3 && !rose; share /= 2 {
		next = p.at(t.moved(move, share))
		rose = next.logLikelihood > t.logLikelihood
	}
	return next, rose
}

func (t *point) moved(move sizes, share float64) sizes {
	n := t.sizes
	for i := range n {
		n[i] = max(n[i]+share*move[i], nothing)
	}
	return n
}

// slopeAfter and gain are what the derivatives foretell of a move.
func (t *point) slopeAfter(move sizes) sizes {
	slope := t.slope
	for i := range slope {
		for j := range move {
			slope[i] -= t.information[i][j] * move[j]
		}
	}
	return slope
}

func (t *point) gain(move sizes) (gain float64) {
	for i, after := range t.slopeAfter(move) {
		gain += move[i] * (t.slope[i] + after) / 2
	}
	return gain
}

// bestMove is the move with the most gain that changes the held part by so much,
// and takes no part below nothing.
func (t *point) bestMove(held int, by float64) (best sizes) {
	most := math.Inf(-1)
	for emptied := range 1 << parts { // the parts that go to nothing
		if held != none && emptied>>held&1 != 0 {
			continue
		}
		move, possible := t.solve(emptied, held, by)
		if possible && emptied == 0 {
			return move
		}
		if gain := t.gain(move); possible && gain > most {
			best, most = move, gain
		}
	}
	return best
}

// solve finds where the slope of the other parts is zero, by Gauss and Jordan's
// elimination, and reports whether their sizes are still positive there.
func (t *point) solve(emptied, held int, by float64) (move sizes, possible bool) {
	rows, right := t.information, t.slope
	for i := range parts {
		if i == held || emptied>>i&1 != 0 {
			rows[i], right[i] = sizes{}, nothing-t.sizes[i]
			rows[i][i] = 1
		}
	}
	if held != none {
		right[held] = by
	}
	for i := range parts {
		for other := range parts {
			if factor := rows[other][i] / rows[i][i]; other != i {
				right[other] -= factor * right[i]
				for j := range parts {
					rows[other][j] -= factor * rows[i][j]
				}
			}
		}
	}
	possible = true
	for i := range parts {
		move[i] = right[i] / rows[i][i]
		possible = possible && (t.sizes[i]+move[i] > 0 || i == held || emptied>>i&1 != 0)
	}
	return move, possible
}

// reach is how far a part can go from the peak, in a direction, before the
// likelihood has fallen by z²/2. The root of that fall is close to linear.
func (p *pair) reach(peak *point, part int, direction, z float64) float64 {
	near, far := 0.0, math.Inf(1) // the reach lies between them
	most := math.Inf(1)
	if direction < 0 {
		most = peak.sizes[part] - nothing
	}
	distance := min(max(z*peak.standardError(part), p.step), most)
	for step := 0; step < maxSteps && distance > nothing; step++ {
		root := p.fall(peak, part, direction*distance)
		next := distance * min(z/root, 8)
		switch {
		case math.Abs(root-z) < 0.03*z || root < z && distance == most:
			return min(next, most)
		case root < z:
			near = distance
		default:
			far = distance
		}
		if !(next > near && next < far) {
			next = (near + far) / 2
		}
		distance = min(next, most)
	}
	return distance
}

// standardError is that of a part while the others are free, if need be to be negative.
func (t *point) standardError(part int) float64 {
	unit := point{information: t.information}
	unit.slope[part] = 1
	move, _ := unit.solve(0, none, 0)
	if !(move[part] > 0) {
		return 0
	}
	return math.Sqrt(move[part])
}

// fall is the root of twice the fall of the likelihood, with one part changed.
func (p *pair) fall(peak *point, part int, by float64) float64 {
	// The other parts start near their best, but far enough from nothing to move.
	n := peak.moved(peak.bestMove(part, by), 1)
	for i := range n {
		n[i] = max(n[i], peak.sizes[i]/8)
	}
	n[part] = max(peak.sizes[part]+by, nothing)
	return math.Sqrt(2 * max(peak.logLikelihood-p.climb(p.at(n), part).logLikelihood, 0))
}
