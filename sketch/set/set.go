// Package set intersects, subtracts and unites sketches. Results nest, and a small
// overlap of large sets has wide bounds. The inputs of one expression are either
// all of method pcsa, or all hold a sample.
//
// The methods kskb, exact and sample each know all their items whose hash lies
// below some threshold, and all use one hash. Below the lowest threshold of
// several sketches, any set expression can therefore be worked out item by item.
// These are the distinct samples of section 2.3 of Ganguly, "Counting distinct
// items over update streams", and the algebra of Apache DataSketches' Theta sketches.
//
// A result of pcsa sketches keeps their bitmaps, up to six, and estimates its size
// from how their cells coincide. Sketches that list all their items take none of the six.
package set

import (
	"fmt"
	"slices"

	"github.com/lastseen-sql/lastseen/internal/algo/set"
	"github.com/lastseen-sql/lastseen/internal/algo/venn"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Sketch is the result of a set expression. It has no times, and takes no rows.
// It is exact where all its inputs are of method exact, or are small. The zero
// value is not usable. It is not safe for concurrent use.
//
// No function here keeps a reference to an input or changes its answers. Inputs
// that do not go together give an error that wraps [sketch.ErrMismatch].
type Sketch set.Opaque

var _ Operand = (*Sketch)(nil)

// Operand is a sketch that holds a sample of its items.
type Operand interface {
	sketch.Sketch
	// ThetaSample returns in rising order the hashes, H0>>1, of all the items whose
	// hash is below theta, which is 1<<63 if none is missing. The slice is the caller's.
	ThetaSample() (hashes []uint64, theta uint64, err error)
}

// Intersect returns the items that all the sketches hold. It never counts more
// than any of them. A window sketch stands for all that it holds: trim it first.
func Intersect(first sketch.Sketch, others ...sketch.Sketch) (*Sketch, error) {
	return apply(first, others, venn.Intersect, filter(set.Intersect))
}

// Except returns the items of first that none of the others holds. It never
// counts more than first.
func Except(first sketch.Sketch, others ...sketch.Sketch) (*Sketch, error) {
	return apply(first, others, venn.Except, filter(set.Except))
}

// Union returns the items that any of the sketches holds.
func Union(first sketch.Sketch, others ...sketch.Sketch) (*Sketch, error) {
	return apply(first, others, venn.Union, unite)
}

func apply(first sketch.Sketch, others []sketch.Sketch,
	onBitmaps func([]*venn.Set) (*venn.Set, error), onSamples func([]sketch.Sketch) (*set.Set, error),
) (*Sketch, error) {
	inputs := slices.Concat([]sketch.Sketch{first}, others)
	if bitmaps, ok := vennsOf(inputs); ok {
		result, err := onBitmaps(bitmaps)
		if err != nil {
			return nil, err
		}
		return (*Sketch)(set.HideVenn(result)), nil
	}
	result, err := onSamples(inputs)
	if err != nil {
		return nil, err
	}
	return (*Sketch)(set.Hide(result)), nil
}

func (s *Sketch) state() *set.Set { return (*set.Opaque)(s).Set() }

func (s *Sketch) venn() *venn.Set { return (*set.Opaque)(s).Venn() }

// Kind returns [sketch.KindSet].
func (s *Sketch) Kind() sketch.Kind { return sketch.KindSet }

// Method returns "pcsa" for a result of pcsa sketches, and otherwise "theta".
func (s *Sketch) Method() string {
	if s.venn() != nil {
		return "pcsa"
	}
	return "theta"
}

// Params returns the coarsest parameters of its inputs, leaving out those of method exact.
func (s *Sketch) Params() sketch.Params {
	if s.venn() != nil {
		return s.venn().Params()
	}
	return s.state().Params
}

// Size implements [sketch.Sketch].
func (s *Sketch) Size() int {
	if s.venn() != nil {
		return s.venn().Size()
	}
	return s.state().Size()
}

// Clone implements [sketch.Sketch].
func (s *Sketch) Clone() sketch.Sketch {
	if s.venn() != nil {
		return (*Sketch)(set.HideVenn(s.venn().Clone()))
	}
	clone, _ := sampleOf(s)
	return (*Sketch)(set.Hide(clone))
}

// Count estimates the items in the set. It never fails.
func (s *Sketch) Count() (sketch.Estimate, error) {
	if s.venn() != nil {
		return s.venn().Estimate(), nil
	}
	return s.state().Estimate(), nil
}

// Merge unites the set with any sketch that [Union] would.
func (s *Sketch) Merge(other sketch.Sketch) error {
	united, err := Union(s, other)
	if err == nil {
		*s = *united
	}
	return err
}

// ThetaSample implements [Operand]. It fails only for a result of pcsa sketches.
func (s *Sketch) ThetaSample() (hashes []uint64, theta uint64, err error) {
	if s.venn() != nil {
		return nil, 0, fmt.Errorf("%w: kind set, method pcsa holds no sample of its items: build its inputs with method=kskb", sketch.ErrMismatch)
	}
	return slices.Clone(s.state().Hashes), s.state().Theta, nil
}
