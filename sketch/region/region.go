// Package region counts distinct items by place and time.
//
// The plane is cut into square cells, and each cell with rows has a pcsa sketch
// of them. Merging is a union, so the merge of the cells that a rectangle touches
// counts an item once however many of them it crossed. A blob also holds the
// merges of ever larger squares, from which sketchcodec.Within puts a rectangle
// together with work that grows with its edge and not with its area.
//
// The sketch of a cell is that of section 3.3 of
// Zhang, Zhang, Cheema and Lin, "Counting Distinct Objects over Sliding Windows".
package region

import (
	"github.com/lastseen-sql/lastseen/internal/algo/region"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
)

// Sketch counts the distinct items in any rectangle since any time. As a
// [sketch.Timed] it answers for the whole plane. The zero value is not usable:
// call [New]. It is not safe for concurrent use.
type Sketch region.Store

var _ sketch.Timed = (*Sketch)(nil)

// Rect is a rectangle that includes its border, with X1 <= X2 and Y1 <= Y2. Its
// sides may be infinite. The zero value is the origin alone.
type Rect struct {
	X1, Y1, X2, Y2 float64
}

// New returns an empty sketch on a grid of squares whose side is cell. Borders
// lie at the decimal multiples of cell, and belong to the cell above them: with
// a side of 0.1, a cell runs from 0.3 up to 0.4.
func New(cell float64, params sketch.Params) (*Sketch, error) {
	line, err := timeline.New(params)
	if err != nil {
		return nil, err
	}
	store, err := region.NewStore(cell, line)
	return (*Sketch)(store), err
}

func (s *Sketch) store() *region.Store { return (*region.Store)(s) }

func (s *Sketch) whole() *pcsa.Sketch { return (*pcsa.Sketch)(s.store().Whole()) }

// Kind returns [sketch.KindRange].
func (s *Sketch) Kind() sketch.Kind { return sketch.KindRange }

// Method returns "pcsa".
func (s *Sketch) Method() string { return "pcsa" }

// Cell returns the side of a grid cell.
func (s *Sketch) Cell() float64 { return s.store().Grid().Side() }

// Params implements [sketch.Sketch].
func (s *Sketch) Params() sketch.Params { return s.store().Line().Params }

// SetUnit implements [sketch.Timed].
func (s *Sketch) SetUnit(unit sketch.Unit) { s.store().Line().Params.Unit = unit }

// Size implements [sketch.Sketch].
func (s *Sketch) Size() int { return s.store().Size() }

// Clone implements [sketch.Sketch].
func (s *Sketch) Clone() sketch.Sketch { return (*Sketch)(s.store().Clone()) }

// Add records that an item was at a point at a time. Rows may come in any order.
// It refuses a point that is not finite or is over 2³¹ cells from the origin,
// and any row once the sketch has passed [sketch.MaxSize].
func (s *Sketch) Add(item sketch.Hash, x, y float64, at int64) error {
	return s.store().Add(item, x, y, at)
}

// Within returns the window sketch of the rows in the cells that rect touches,
// which is the caller's. It merges those cells one by one; for many questions,
// encode the sketch and use sketchcodec.Within.
func (s *Sketch) Within(rect Rect) (*pcsa.Sketch, error) {
	box, err := s.store().Grid().Touched(rect.X1, rect.Y1, rect.X2, rect.Y2)
	if err != nil {
		return nil, err
	}
	return (*pcsa.Sketch)(s.store().Within(&box)), nil
}

// Count implements [sketch.Timed].
func (s *Sketch) Count(since int64) (sketch.Estimate, error) { return s.whole().Count(since) }

// Span implements [sketch.Timed].
func (s *Sketch) Span() (oldest, newest int64, ok bool) { return s.whole().Span() }

// Trim implements [sketch.Timed].
func (s *Sketch) Trim(since int64) { s.store().Trim(since) }

// Merge implements [sketch.Sketch]. Both sketches must have the same cell.
func (s *Sketch) Merge(other sketch.Sketch) error {
	same, ok := other.(*Sketch)
	if !ok {
		return timeline.Mismatch(s, other)
	}
	return s.store().Merge(same.store())
}
