package region

import (
	"fmt"
	"maps"
	"slices"

	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/pcsa"
	"github.com/lastseen-sql/lastseen/internal/algo/recent"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Store holds the cells of a grid that have rows. Groups follow from cells, so
// they take no memory here: they are built as a blob is written.
//
// Each cell applies the horizon from its own newest row. Any set of cells then
// merges to just the sketch that its rows would have built.
type Store struct {
	grid   Grid
	rules  rules
	leaves map[Code]*leaf
	size   int           // of the leaves
	whole  *matrix.Store // the merge of all leaves, or nil since they last changed
}

// NewStore returns an empty store.
func NewStore(side float64, line timeline.Line) (*Store, error) {
	grid, err := NewGrid(side)
	if err != nil {
		return nil, err
	}
	window, err := pcsa.New(line.Params)
	if err != nil {
		return nil, err
	}
	return &Store{grid: grid, rules: rules{line: line, rows: window.Rows()}, leaves: map[Code]*leaf{}}, nil
}

// Grid returns the grid.
func (s *Store) Grid() Grid { return s.grid }

// Line returns the parameters and the trim.
func (s *Store) Line() *timeline.Line { return &s.rules.line }

// Size is the memory of the cells, in bytes.
func (s *Store) Size() int { return s.size }

// SizeFor is the least memory of so many cells and entries.
func SizeFor(leaves, entries int) int64 {
	return int64(leaves)*leafSize + int64(entries)*recent.EntrySize
}

// TooFine is the error for a store that outgrows the memory limit.
func (s *Store) TooFine() error {
	return fmt.Errorf("%w: the grid is too fine for these rows; raise cell from %v, raise eps, or set a horizon", sketch.ErrTooLarge, s.grid.side)
}

// Add records a row, unless the store is full.
func (s *Store) Add(item sketch.Hash, x, y float64, at int64) error {
	code, err := s.grid.Locate(x, y)
	if err != nil {
		return err
	}
	if s.size > sketch.MaxSize {
		return s.TooFine()
	}
	l := s.leaf(code)
	s.size -= l.size()
	l.add(recent.Entry{Key: recent.KeyOf(item), Time: s.rules.line.Round(timeline.Clamp(at))}, &s.rules)
	s.size += l.size()
	s.whole = nil
	return nil
}

func (s *Store) leaf(code Code) *leaf {
	l := s.leaves[code]
	if l == nil {
		l = &leaf{floor: timeline.None}
		s.leaves[code] = l
		s.size += leafSize
	}
	return l
}

// Restore sets a cell that has no rows yet.
func (s *Store) Restore(code Code, window *matrix.Store) {
	l := leafOf(window)
	s.leaves[code], s.size, s.whole = l, s.size+l.size(), nil
}

// RestoreWhole spares the first count a merge of all cells. It keeps whole.
func (s *Store) RestoreWhole(whole *matrix.Store) { s.whole = whole }

// Codes returns the cells that have rows, in rising order.
func (s *Store) Codes() []Code { return slices.Sorted(maps.Keys(s.leaves)) }

// Settle compacts every cell, and returns the newest time or timeline.None.
func (s *Store) Settle() int64 {
	newest := timeline.None
	s.size = 0
	for _, l := range s.leaves {
		l.settle(&s.rules)
		newest, s.size = max(newest, l.newest()), s.size+l.size()
	}
	return newest
}

// Empty returns a window without rows, and without the trim.
func (s *Store) Empty() *matrix.Store {
	return matrix.NewStore(s.rules.untrimmed(), pcsa.Layout{}, s.rules.rows)
}

// Window returns the sketch of a cell of a settled store, without the trim.
func (s *Store) Window(code Code) *matrix.Store { return s.leaves[code].window(&s.rules) }

// Within merges the cells in a box, or all cells for nil.
func (s *Store) Within(box *Box) *matrix.Store {
	s.Settle()
	merged := s.Empty()
	for code := range s.leaves {
		if box == nil || box.Covers(code.Box()) {
			Join(merged, s.Window(code))
		}
	}
	merged.Line().Trimmed = s.Line().Trimmed
	return merged
}

// Join merges two windows of one store, which cannot fail.
func Join(into, other *matrix.Store) { _ = into.Merge(other) }

// Whole returns the merge of all cells, whose answers the caller must not change.
func (s *Store) Whole() *matrix.Store {
	if s.whole == nil {
		s.whole = s.Within(nil)
	}
	*s.whole.Line() = *s.Line()
	return s.whole
}

// Trim implements [sketch.Timed.Trim]. The trim is kept even where the horizon
// has overtaken it, because quiet cells reach further back than the newest row.
func (s *Store) Trim(since int64) {
	if since == sketch.AllTime {
		return
	}
	line := s.Line()
	start := line.Round(timeline.Clamp(since))
	line.Trimmed, s.whole = max(line.Trimmed, start), nil
	for code, l := range s.leaves {
		l.settle(&s.rules)
		l.trim(start)
		if l.newest() == timeline.None {
			delete(s.leaves, code)
		}
	}
	s.Settle()
}

// Merge adds another store, and folds this one to the coarser parameters.
func (s *Store) Merge(other *Store) error {
	if s.grid != other.grid {
		return fmt.Errorf("%w: one has cell %v and the other cell %v; build both on one grid", sketch.ErrMismatch, s.grid.side, other.grid.side)
	}
	// Only a change of tick needs this side's newest time, and finding that for
	// each of many small merges would cost more than they do.
	newest := timeline.None
	if s.Line().Params != other.Line().Params {
		newest = s.Settle()
	}
	line, err := timeline.Fold(*s.Line(), newest, *other.Line(), other.Settle())
	if err != nil || s == other {
		return err
	}
	if line.Params != s.Line().Params {
		finer := s.leaves
		s.rules, s.leaves, s.size = rules{line: line, rows: pcsa.Layout{}.Rows(line.Params)}, map[Code]*leaf{}, 0
		s.absorb(finer)
	}
	s.rules.line, s.whole = line, nil
	s.absorb(other.leaves)
	return nil
}

func (s *Store) absorb(leaves map[Code]*leaf) {
	for code, other := range leaves {
		l := s.leaf(code)
		s.size -= l.size()
		l.absorb(other, &s.rules)
		s.size += l.size()
	}
}

// Clone returns a copy.
func (s *Store) Clone() *Store {
	clone := &Store{grid: s.grid, rules: rules{line: s.rules.line, rows: s.rules.rows}, leaves: make(map[Code]*leaf, len(s.leaves))}
	for code, l := range s.leaves {
		copied := &leaf{entries: append(make([]recent.Entry, 0, len(l.entries)), l.entries...), floor: l.floor, settled: l.settled}
		clone.leaves[code], clone.size = copied, clone.size+copied.size()
	}
	return clone
}
