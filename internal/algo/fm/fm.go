// Package fm is what SE-FM and SE-PCSA share: l arrays of k latest times, the
// limits on that shape, its encoding, and Flajolet and Martin's query by runs.
//
// See sections 3.1 and 3.3 of
// Zhang, Zhang, Cheema and Lin, "Counting Distinct Objects over Sliding Windows".
package fm

import (
	"fmt"
	"math"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
)

const minLength = 16

// Layout is what differs between SE-FM and SE-PCSA.
type Layout interface {
	matrix.Layout
	fmt.Stringer
	Shape() Arrays
	// MostListed bounds the exact list, or refuses the layout. A blob leaves out
	// the cells of its listed items, and decoding hits them again: the bound
	// keeps that to about two seconds.
	MostListed(rows int) (int64, error)
	// Items estimates the items from the sum of the arrays' runs.
	Items(runs, rows int, levelCounts func() matrix.Counts) float64
}

// New returns an empty store.
func New(params sketch.Params, layout Layout) (*matrix.Store, error) {
	line, err := timeline.New(params)
	if err != nil {
		return nil, err
	}
	rows, err := Rows(&line, layout)
	if err != nil {
		return nil, err
	}
	if layout.Shape().Fixed != 0 {
		params.Eps = min(max(math.Expm1(estimate.Z(line.Params.Confidence)*estimate.RunSigma(rows)), 0.002), 0.5)
		line, err = timeline.New(params)
	}
	return matrix.NewStore(line, layout, rows), err
}

// Rows is the layout's Rows, or the reason why no such sketch can be built.
func Rows(line *timeline.Line, layout Layout) (int, error) {
	shape, rows := layout.Shape(), layout.Rows(line.Params)
	switch {
	case shape.Length < minLength || shape.Length > matrix.Levels:
		return 0, fmt.Errorf("length %d is out of range: use %d to %d", shape.Length, minLength, matrix.Levels)
	case shape.Fixed != 0 && (rows < estimate.MinRunRows || rows > matrix.MaxRows):
		return 0, fmt.Errorf("arrays %d is out of range: use %d to %d", rows, estimate.MinRunRows, matrix.MaxRows)
	case rows > matrix.MaxRows:
		return 0, estimate.TooFine(line.Params)
	}
	mostListed, err := layout.MostListed(rows)
	if err != nil {
		return 0, err
	}
	if int64(line.Exact()) > mostListed {
		return 0, fmt.Errorf("exact %d is too many when each item hits so many arrays: use at most %d", line.Exact(), mostListed)
	}
	return rows, nil
}

// Merge adds a store of the same method.
func Merge(s, other *matrix.Store) error {
	if s.Layout() != other.Layout() {
		return fmt.Errorf("%w: one has %s and the other has %s; build both the same way",
			sketch.ErrMismatch, s.Layout(), other.Layout())
	}
	return s.Merge(other)
}

// Count is the paper's query: 2^(mean run)/φ, and for SE-PCSA l/ζ times that.
func Count(s *matrix.Store, since int64) (sketch.Estimate, error) {
	return s.Count(since, func(start int64) sketch.Estimate {
		runs, rows := s.Runs(start), s.Rows()
		layout := s.Layout().(Layout)
		items := layout.Items(runs, rows, func() matrix.Counts { return s.CountFrom(start) })
		e := estimate.Bound(items, estimate.RunSigma(rows), s.Line().Params.Confidence)
		// Runs that near the end of the arrays are cut short by it.
		if runs > rows*(layout.Shape().Length-4) {
			e.Upper = math.MaxInt64
		}
		return e
	})
}
