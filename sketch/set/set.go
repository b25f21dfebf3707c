// Package set intersects, subtracts and unites sketches that hold a sample.
//
// The methods kskb, exact and sample each know all their items whose hash lies
// below some threshold, and all use one hash. Below the lowest threshold of
// several sketches, any set expression can therefore be worked out item by item.
// The result is again such a sample, so expressions nest. Its error follows the
// number of items that it sampled: a small overlap of large sets has wide bounds.
//
// It is the estimate of set expressions from the distinct samples of section 2.3 of
// Ganguly, "Counting distinct items over update streams", and the algebra of
// Apache DataSketches' Theta sketches.
package set

import (
	"fmt"
	"slices"

	"github.com/lastseen-sql/lastseen/internal/algo/set"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/exact"
)

// Sketch is the result of a set expression. It has no times, and takes no rows.
// It is exact where all its inputs are of method exact, or are small. The zero
// value is not usable. It is not safe for concurrent use.
//
// No function here keeps a reference to an input or changes its answers. An
// input without a sample gives an error that wraps [sketch.ErrMismatch].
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
	return filter(first, others, true)
}

// Except returns the items of first that none of the others holds. It never
// counts more than first.
func Except(first sketch.Sketch, others ...sketch.Sketch) (*Sketch, error) {
	return filter(first, others, false)
}

// Union returns the items that any of the sketches holds, whatever their methods.
func Union(first sketch.Sketch, others ...sketch.Sketch) (*Sketch, error) {
	united, err := sampleOf(first)
	if err != nil {
		return nil, err
	}
	united.Normalize()
	for _, other := range others {
		sample, err := sampleOf(other)
		if err != nil {
			return nil, err
		}
		united.Unite(sample)
	}
	return (*Sketch)(set.Hide(united)), nil
}

func filter(first sketch.Sketch, others []sketch.Sketch, shared bool) (*Sketch, error) {
	result, err := sampleOf(first)
	if err != nil {
		return nil, err
	}
	supersets := []sketch.Sketch{first}
	for _, other := range others {
		sample, err := sampleOf(other)
		if err != nil {
			return nil, err
		}
		result.Keep(sample, shared)
		if shared {
			supersets = append(supersets, other)
		}
	}
	for _, superset := range supersets {
		e, err := total(superset)
		if err != nil {
			return nil, err
		}
		result.Within(e)
	}
	result.Normalize()
	return (*Sketch)(set.Hide(result)), nil
}

func sampleOf(s sketch.Sketch) (*set.Set, error) {
	switch s := s.(type) {
	case nil:
		return nil, fmt.Errorf("%w: a sketch is nil", sketch.ErrMismatch)
	case *Sketch:
		clone := *s.state()
		clone.Hashes = slices.Clone(clone.Hashes)
		return &clone, nil
	case Operand:
		hashes, theta, err := s.ThetaSample()
		p := s.Params()
		_, isExact := s.(*exact.Sketch)
		return &set.Set{
			Params: sketch.Params{Eps: p.Eps, Confidence: p.Confidence, Exact: p.Exact},
			Hashes: hashes, Theta: theta, Exact: isExact, Limit: set.NoLimit,
		}, err
	}
	advice := "use a window sketch with method=kskb or method=exact"
	if s.Kind() == sketch.KindUpdates {
		advice = "build it with method=sample"
	}
	return nil, fmt.Errorf("%w: kind %s, method %s holds no sample of its items, which kind set needs: %s", sketch.ErrMismatch, s.Kind(), s.Method(), advice)
}

func total(s sketch.Sketch) (sketch.Estimate, error) {
	if timed, ok := s.(sketch.Timed); ok {
		return timed.Count(sketch.AllTime)
	}
	return s.(interface {
		Count() (sketch.Estimate, error)
	}).Count()
}

func (s *Sketch) state() *set.Set { return (*set.Opaque)(s).Set() }

// Kind returns [sketch.KindSet].
func (s *Sketch) Kind() sketch.Kind { return sketch.KindSet }

// Method returns "theta".
func (s *Sketch) Method() string { return "theta" }

// Params returns the coarsest parameters of its inputs, or of those that are not exact.
func (s *Sketch) Params() sketch.Params { return s.state().Params }

// Size implements [sketch.Sketch].
func (s *Sketch) Size() int { return s.state().Size() }

// Clone implements [sketch.Sketch].
func (s *Sketch) Clone() sketch.Sketch {
	clone, _ := sampleOf(s)
	return (*Sketch)(set.Hide(clone))
}

// Count estimates the items in the set. It never fails.
func (s *Sketch) Count() (sketch.Estimate, error) { return s.state().Estimate(), nil }

// Merge unites the set with any [Operand].
func (s *Sketch) Merge(other sketch.Sketch) error {
	sample, err := sampleOf(other)
	if err == nil {
		s.state().Unite(sample)
	}
	return err
}

// ThetaSample implements [Operand]. It never fails.
func (s *Sketch) ThetaSample() (hashes []uint64, theta uint64, err error) {
	return slices.Clone(s.state().Hashes), s.state().Theta, nil
}
