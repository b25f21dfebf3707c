package timeline

import (
	"fmt"

	"github.com/lastseen-sql/lastseen/sketch"
)

// Mismatch is the error for merging sketches of different kinds or methods.
func Mismatch(a, b sketch.Sketch) error {
	if b == nil {
		return fmt.Errorf("%w: the other sketch is nil", sketch.ErrMismatch)
	}
	return fmt.Errorf("%w: one is kind %s, method %s and the other is kind %s, method %s; build both the same way",
		sketch.ErrMismatch, a.Kind(), a.Method(), b.Kind(), b.Method())
}

// FoldParams returns the coarser of each of two resolved sets of parameters.
func FoldParams(a, b sketch.Params) (sketch.Params, error) {
	fine, coarse := min(a.Resolution, b.Resolution), max(a.Resolution, b.Resolution)
	if fine != 0 && coarse%fine != 0 {
		return sketch.Params{}, fmt.Errorf("%w: neither resolution, %v or %v, divides the other; build both with one resolution",
			sketch.ErrMismatch, fine, coarse)
	}
	horizon := min(a.Horizon, b.Horizon)
	if horizon == 0 {
		horizon = max(a.Horizon, b.Horizon)
	}
	return sketch.Params{
		Eps:        max(a.Eps, b.Eps),
		Confidence: min(a.Confidence, b.Confidence),
		Exact:      min(a.Exact, b.Exact),
		Resolution: coarse,
		Horizon:    horizon,
		Unit:       foldUnit(a.Unit, b.Unit),
	}, nil
}

// foldUnit is commutative and associative, as equal bytes in any order need.
func foldUnit(a, b sketch.Unit) sketch.Unit {
	switch {
	case a == b:
		return a
	case a == sketch.UnitCounter || b == sketch.UnitCounter:
		return sketch.UnitCounter
	}
	return sketch.UnitBySize
}

// Fold returns the line of a merge, given each side's newest time. A side whose
// resolution changes must drop what is before its own cut first, so that the
// result does not depend on whether that side had been encoded.
func Fold(a Line, aNewest int64, b Line, bNewest int64) (Line, error) {
	params, err := FoldParams(a.Params, b.Params)
	if err != nil {
		return Line{}, err
	}
	folded := Line{Params: params}
	folded.Trimmed = max(folded.inherit(a, aNewest), folded.inherit(b, bNewest))
	return folded, nil
}

// inherit is the earliest of l's ticks that side holds whole. A coarser tick
// that side has dropped a part of would count low, so it is refused.
func (l *Line) inherit(side Line, newest int64) int64 {
	if side.Tick() == l.Tick() {
		return side.Trimmed
	}
	earliest := side.Earliest(newest)
	if earliest == None {
		return None
	}
	return l.Round(Clamp(earliest + l.Tick() - 1))
}
