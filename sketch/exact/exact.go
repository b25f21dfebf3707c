// Package exact is the window sketch that makes no error, and grows with its items.
//
// A hash table holds each item's last basic window, which is the time of its
// latest row rounded down to the resolution. A count is the number of items whose
// basic window is recent enough. With a horizon, the items of expired basic
// windows leave whenever the table fills, so memory follows the items in reach.
// Items are told apart by 63 bits of their hash; 12 million fit in 256 MiB.
//
// It is AHDV, from section III.C of
// Zhong, Zhu, Ren and Yang, "Estimation of the Number of Distinct Values over
// Data Stream Based on Compound Sliding Window".
package exact

import (
	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/exact"
	"github.com/lastseen-sql/lastseen/internal/algo/skyband"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Sketch counts the distinct items since any time. The zero value is not
// usable: call [New]. It is not safe for concurrent use.
type Sketch exact.Table

var _ sketch.Window = (*Sketch)(nil)

// New returns an empty sketch. Eps, Confidence and Exact change none of its counts.
func New(params sketch.Params) (*Sketch, error) {
	line, err := timeline.New(params)
	if err != nil {
		return nil, err
	}
	return (*Sketch)(exact.New(line, 0)), nil
}

func (s *Sketch) table() *exact.Table { return (*exact.Table)(s) }

// Kind returns [sketch.KindWindow].
func (s *Sketch) Kind() sketch.Kind { return sketch.KindWindow }

// Method returns "exact".
func (s *Sketch) Method() string { return "exact" }

// Params implements [sketch.Sketch].
func (s *Sketch) Params() sketch.Params { return s.table().Line().Params }

// SetUnit implements [sketch.Timed].
func (s *Sketch) SetUnit(unit sketch.Unit) { s.table().Line().Params.Unit = unit }

// Size implements [sketch.Sketch].
func (s *Sketch) Size() int { return s.table().Size() }

// Clone implements [sketch.Sketch].
func (s *Sketch) Clone() sketch.Sketch { return (*Sketch)(s.table().Copy(timeline.None)) }

// Add implements [sketch.Window].
func (s *Sketch) Add(item sketch.Hash, at int64) {
	s.table().Raise(skyband.Point{Hash: estimate.ThetaHash(item), Time: timeline.Clamp(at)})
}

// Count implements [sketch.Timed]. It passes over every item, unless [Sketch.Prepare] came before.
func (s *Sketch) Count(since int64) (sketch.Estimate, error) {
	t := s.table()
	return t.Line().Count(since, t.Newest(), func(start int64) sketch.Estimate { return estimate.Exactly(t.CountFrom(start)) })
}

// Prepare makes each later Count logarithmic, until the sketch next changes. It
// takes 8 more bytes for each item.
func (s *Sketch) Prepare() { s.table().Sort() }

// Trim implements [sketch.Timed].
func (s *Sketch) Trim(since int64) {
	t := s.table()
	cut := t.Line().Cut(t.Newest())
	*t = *t.Copy(max(cut, t.Line().Trim(since, t.Newest())))
}

// Span implements [sketch.Timed].
func (s *Sketch) Span() (oldest, newest int64, ok bool) {
	t := s.table()
	oldest = t.Newest()
	for e := range t.From(t.Line().Cut(t.Newest())) {
		oldest = min(oldest, e.Time)
	}
	return t.Line().Span(oldest, t.Newest())
}

// Merge implements [sketch.Sketch].
func (s *Sketch) Merge(other sketch.Sketch) error {
	same, ok := other.(*Sketch)
	if !ok {
		return timeline.Mismatch(s, other)
	}
	t, from := s.table(), same.table()
	line, err := timeline.Fold(*t.Line(), t.Newest(), *from.Line(), from.Newest())
	if err != nil || s == same {
		return err
	}
	if line.Tick() != t.Line().Tick() {
		t.Normalize()
	}
	*t.Line() = line
	for e := range from.From(from.Line().Cut(from.Newest())) {
		t.Raise(e)
	}
	return nil
}

// ThetaSample returns in rising order the hash, H0>>1, of every item held. Theta
// is always 1<<63, which says that none is missing, and it never fails.
func (s *Sketch) ThetaSample() (hashes []uint64, theta uint64, err error) {
	return skyband.Hashes(s.table().Points()), estimate.FullTheta, nil
}
