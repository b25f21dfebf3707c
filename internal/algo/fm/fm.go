// Package fm is what SE-FM and SE-PCSA share with each other and their codec:
// the limits on their shape, and the query by runs.
package fm

import (
	"cmp"
	"fmt"
	"math"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/layouts"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
)

const (
	minLength = 16
	maxZeta   = 4096

	// A blob leaves out the cells of its listed items, and decoding hits them
	// again. These bounds keep that to about two seconds.
	maxSEFMHits   = 1 << 32
	maxSEPCSAHits = 1 << 26
)

// Shape fills in the default length, which caps no level.
func Shape(arrays, length int) layouts.Arrays {
	return layouts.Arrays{Fixed: arrays, Length: cmp.Or(length, matrix.Levels)}
}

// New returns an empty store of a layouts.SEFM or a layouts.SEPCSA.
func New(params sketch.Params, layout matrix.Layout) (*matrix.Store, error) {
	line, err := timeline.New(params)
	if err != nil {
		return nil, err
	}
	rows, err := Rows(&line, layout)
	if err != nil {
		return nil, err
	}
	if shapeOf(layout).Fixed != 0 {
		params.Eps = min(max(math.Expm1(estimate.Z(line.Params.Confidence)*estimate.RunSigma(rows)), 0.002), 0.5)
		line, err = timeline.New(params)
	}
	return matrix.NewStore(line, layout, rows), err
}

func shapeOf(layout matrix.Layout) layouts.Arrays {
	if p, ok := layout.(layouts.SEPCSA); ok {
		return p.Arrays
	}
	return layout.(layouts.SEFM).Arrays
}

// Rows is the layout's Rows, or the reason why no such sketch can be built.
func Rows(line *timeline.Line, layout matrix.Layout) (int, error) {
	shape, rows := shapeOf(layout), layout.Rows(line.Params)
	switch {
	case shape.Length < minLength || shape.Length > matrix.Levels:
		return 0, fmt.Errorf("length %d is out of range: use %d to %d", shape.Length, minLength, matrix.Levels)
	case shape.Fixed != 0 && (rows < estimate.MinRunRows || rows > matrix.MaxRows):
		return 0, fmt.Errorf("arrays %d is out of range: use %d to %d", rows, estimate.MinRunRows, matrix.MaxRows)
	case rows > matrix.MaxRows:
		return 0, fmt.Errorf("%w at eps %v and confidence %v: raise eps or lower confidence",
			sketch.ErrTooLarge, line.Params.Eps, line.Params.Confidence)
	}
	mostListed := maxSEFMHits / int64(rows)
	if p, ok := layout.(layouts.SEPCSA); ok {
		if p.Zeta < 1 || p.Zeta > maxZeta {
			return 0, fmt.Errorf("zeta %d is out of range: use 1 to %d", p.Zeta, maxZeta)
		}
		mostListed = maxSEPCSAHits / int64(p.Zeta)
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
			sketch.ErrMismatch, describe(s.Layout()), describe(other.Layout()))
	}
	return s.Merge(other)
}

func describe(layout matrix.Layout) (text string) {
	if p, ok := layout.(layouts.SEPCSA); ok {
		text = fmt.Sprintf("zeta=%d with ", p.Zeta)
	}
	shape := shapeOf(layout)
	if shape.Fixed == 0 {
		return text + fmt.Sprintf("arrays of length %d", shape.Length)
	}
	return text + fmt.Sprintf("%d fixed arrays of length %d", shape.Fixed, shape.Length)
}

// Count is the paper's query: 2^(mean run)/φ, and for SE-PCSA l/ζ times that.
func Count(s *matrix.Store, since int64) (sketch.Estimate, error) {
	return s.Count(since, func(start int64) sketch.Estimate {
		runs, rows := s.Runs(start), s.Rows()
		p, sampled := s.Layout().(layouts.SEPCSA)
		items := estimate.RunLoad(runs, rows, !sampled, func() matrix.Counts { return s.CountFrom(start) })
		if sampled {
			items *= float64(rows) / float64(p.Zeta)
		}
		e := estimate.Bound(items, estimate.RunSigma(rows), s.Line().Params.Confidence)
		// Runs that near the end of the arrays are cut short by it.
		if runs > rows*(shapeOf(s.Layout()).Length-4) {
			e.Upper = math.MaxInt64
		}
		return e
	})
}
