package kset

import (
	"errors"
	"slices"
)

// Set is a k-set that takes little room while it holds little. Once settled it
// is a list of its items if a Table of them can be retrieved, and that Table if
// not. The form thus depends on the totals alone, and not on their history.
//
// It is not safe for concurrent use.
type Set struct {
	shape   Shape
	items   []Item // changes that are not in the table, or the totals of a settled list
	table   *Table
	listed  int // changes combined in the list since it was last settled
	settled bool
}

// Mirror is told of the items that leave a Set's list for its table, and so can
// keep other sums only while there is a table. It may be nil.
type Mirror interface {
	Spill(items []Item)
}

// NewSet returns an empty set.
func NewSet(shape Shape) Set { return Set{shape: shape, settled: true} }

// RestoreList rebuilds a settled set from its Items, which it keeps.
func RestoreList(shape Shape, items []Item) (Set, error) {
	for i, item := range items {
		if !shape.takes(item.Key) || item.Total == 0 || i > 0 && item.Key <= items[i-1].Key {
			return Set{}, errors.New("a listed item is out of range or out of order")
		}
	}
	if _, fits := volumeOfItems(items); !fits || !shape.retrievable(items) {
		return Set{}, errors.New("its list holds more than its k-set could")
	}
	return Set{shape: shape, items: items, settled: true}, nil
}

// RestoreTable rebuilds a settled set from its Table, which it keeps.
func RestoreTable(table *Table) (Set, error) {
	if _, sound := table.volume(); !sound {
		return Set{}, errors.New("the tables of a k-set disagree or overflow")
	}
	if _, complete := table.list(); complete {
		return Set{}, errors.New("a k-set that can be retrieved is not stored as a list")
	}
	return Set{shape: table.Shape, table: table, settled: true}, nil
}

// list is Retrieve, but proof against forged sums that yield a key twice.
func (t *Table) list() ([]Item, bool) {
	items, complete := t.Retrieve()
	return items, complete && t.retrievable(items)
}

// Shape returns the shape of the set's table, whether or not there is one.
func (s *Set) Shape() Shape { return s.shape }

// Table returns nil for a set that is a list.
func (s *Set) Table() *Table { return s.table }

// Items returns the totals of a settled list, by key. The caller must not keep them.
func (s *Set) Items() []Item { return s.items }

// Size is the memory taken, in bytes.
func (s *Set) Size() int {
	size := 80 + ItemSize*cap(s.items)
	if s.table != nil {
		size += 64 + BucketSize*len(s.table.Sums)
	}
	return size
}

// Full reports whether MakeRoom must come before the next Push.
func (s *Set) Full() bool { return len(s.items) == cap(s.items) }

// Push records a change, other than zero, in a set that is not Full.
func (s *Set) Push(change Item) {
	n := len(s.items)
	s.items, s.settled = s.items[:n+1], false
	s.items[n] = change
}

const (
	// busyFactor times the buckets is how many changes a list sorts before it
	// becomes a table anyway: by then that costs more than the memory it saves.
	busyFactor = 8
	// batchLen is how many changes wait for a table, to be added in one loop.
	batchLen = 128
)

// MakeRoom combines the changes in a list, or moves them to the table.
func (s *Set) MakeRoom(mirror Mirror) {
	s.settled = false
	if s.table == nil {
		s.listed += len(s.items)
		s.items = combine(s.items)
		if buckets := s.shape.Buckets(); 4*len(s.items) < 3*buckets && s.listed <= busyFactor*buckets {
			s.items = slices.Grow(s.items, max(len(s.items), 2))
			return
		}
	}
	s.spill(mirror)
	if cap(s.items) != batchLen {
		s.items = make([]Item, 0, batchLen)
	}
}

// spill moves all changes to the table, which it makes if there is none.
func (s *Set) spill(mirror Mirror) {
	if s.table == nil {
		s.table = NewTable(s.shape)
	}
	s.table.Add(s.items...)
	if mirror != nil {
		mirror.Spill(s.items)
	}
	s.items = s.items[:0]
	if cap(s.items) > batchLen {
		s.items = nil
	}
}

// Settle puts the set in the one form that its totals determine. It returns the
// volume of a list that came out of the table, whose sums may have hidden some.
func (s *Set) Settle(mirror Mirror) (revealed Volume) {
	if s.settled {
		return revealed
	}
	s.settled, s.listed = true, 0
	if s.table == nil {
		s.items = combine(s.items)
		if !s.shape.retrievable(s.items) {
			s.spill(mirror)
		}
		return revealed
	}
	s.spill(mirror)
	if items, complete := s.table.list(); complete {
		s.items, s.table = items, nil
		revealed = s.Volume()
	}
	return revealed
}

// Volume is the least that accounts for the counters of a settled set.
func (s *Set) Volume() (v Volume) {
	if s.table != nil {
		v, _ = s.table.volume()
	} else {
		v, _ = volumeOfItems(s.items)
	}
	return v
}

// Negative reports whether a settled set shows a total below zero.
func (s *Set) Negative() bool {
	if s.table != nil {
		return slices.ContainsFunc(s.table.Sums, TestSingleton.Negative)
	}
	return slices.ContainsFunc(s.items, func(item Item) bool { return item.Total < 0 })
}

// Positive is how many totals of a settled list are above zero.
func (s *Set) Positive() (count int) {
	for _, item := range s.items {
		if item.Total > 0 {
			count++
		}
	}
	return count
}

// Narrow folds the set to a width that is at most its own.
func (s *Set) Narrow(width int) {
	if width == s.shape.Width {
		return
	}
	s.shape.Width, s.settled = width, false
	if wide := s.table; wide != nil {
		s.table = NewTable(s.shape)
		s.table.Merge(wide)
	}
}

// Merge adds another set that differs at most by being wider. The mirror is not
// told of what is in the other's table.
func (s *Set) Merge(other *Set, mirror Mirror) {
	if other.table != nil {
		s.spill(mirror)
		s.table.Merge(other.table)
		s.settled = false
	}
	for _, item := range other.items {
		if s.Full() {
			s.MakeRoom(mirror)
		}
		s.Push(item)
	}
}

// Clone returns a copy.
func (s *Set) Clone() Set {
	clone := *s
	clone.items = slices.Clone(s.items)
	if s.table != nil {
		clone.table = &Table{Shape: s.shape, Sums: slices.Clone(s.table.Sums)}
	}
	return clone
}
