// Package sepcsa is SE-PCSA, from section 3.3 of
// Zhang, Zhang, Cheema and Lin, "Counting Distinct Objects over Sliding Windows".
//
// It has the l arrays of latest times of SE-FM, but an item goes only to ζ of
// them, picked by its hash. An array so sees ζ/l of the items, and the mean run R
// of set levels gives l/ζ · 2^R/0.77351 with a standard error of 0.78/√l. That
// formula runs high below ten items to an array, where the maximum-likelihood
// estimate of package pcsa takes over. A list makes small windows exact.
package sepcsa

import (
	"cmp"

	"github.com/lastseen-sql/lastseen/internal/algo/fm"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/sepcsa"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Sketch counts the distinct items since any time. The zero value is not
// usable: call [New]. It is not safe for concurrent use.
type Sketch matrix.Store

var _ sketch.Window = (*Sketch)(nil)

// Shape is the paper's own parameters; its L is [sketch.Params.Exact]. The zero
// value is the defaults.
type Shape struct {
	// Zeta is ζ, from 1 to 4,096. Zero is 100.
	Zeta int
	// Arrays is l, from 16 to 2²⁰, and replaces Eps with the error that it gives.
	// Zero is the least power of two that meets Eps.
	Arrays int
	// Length is k, from 16 to 64. Beyond 2^(k-4)·l/ζ items a count runs low and has
	// no upper bound. Zero is 64: levels that no item reaches take no memory.
	Length int
}

const defaultZeta = 100

// New returns an empty sketch that meets params, with ζ = 100.
func New(params sketch.Params) (*Sketch, error) { return NewWithShape(params, Shape{}) }

// NewWithShape is [New] with the paper's own parameters.
func NewWithShape(params sketch.Params, shape Shape) (*Sketch, error) {
	store, err := fm.New(params, sepcsa.Layout{Arrays: fm.NewArrays(shape.Arrays, shape.Length), Zeta: cmp.Or(shape.Zeta, defaultZeta)})
	return (*Sketch)(store), err
}

// Zeta is how many arrays an item goes to.
func (s *Sketch) Zeta() int { return s.store().Layout().(sepcsa.Layout).Zeta }

// Count implements [sketch.Timed].
func (s *Sketch) Count(since int64) (sketch.Estimate, error) { return fm.Count(s.store(), since) }

func (s *Sketch) store() *matrix.Store { return (*matrix.Store)(s) }

// Kind returns [sketch.KindWindow].
func (s *Sketch) Kind() sketch.Kind { return sketch.KindWindow }

// Method returns "sepcsa".
func (s *Sketch) Method() string { return "sepcsa" }

// Params implements [sketch.Sketch].
func (s *Sketch) Params() sketch.Params { return s.store().Line().Params }

// SetUnit implements [sketch.Timed].
func (s *Sketch) SetUnit(unit sketch.Unit) { s.store().Line().Params.Unit = unit }

// Size implements [sketch.Sketch].
func (s *Sketch) Size() int { return s.store().Size() }

// Clone implements [sketch.Sketch].
func (s *Sketch) Clone() sketch.Sketch { return (*Sketch)(s.store().Clone()) }

// Add implements [sketch.Window].
func (s *Sketch) Add(item sketch.Hash, at int64) { s.store().Add(item, at) }

// Trim implements [sketch.Timed].
func (s *Sketch) Trim(since int64) { s.store().Trim(since) }

// Span implements [sketch.Timed].
func (s *Sketch) Span() (oldest, newest int64, ok bool) { return s.store().Span() }

// Merge implements [sketch.Sketch]. Both sketches must have the same [Shape].
func (s *Sketch) Merge(other sketch.Sketch) error {
	if same, ok := other.(*Sketch); ok {
		return fm.Merge(s.store(), same.store())
	}
	return timeline.Mismatch(s, other)
}

// Prepare gives each later Count the paper's logarithmic search of an array,
// until the sketch next changes. It takes about twice the sketch's memory.
func (s *Sketch) Prepare() { s.store().BuildRunIndex() }
