// Package sums is what counters and singletons share: the matrix of pcsa with a
// sum over the items in each cell, beside a k-set.
//
// A deletion undoes an insertion in both, so the state depends on the totals alone.
// The k-set answers whenever few items are left, and the matrix otherwise, as in
// section 3 of Ganguly, "Counting distinct items over update streams".
package sums

import (
	"errors"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/kset"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/recent"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Store is a k-set and, while that is a table, a Grid of the items in the table.
type Store[C Cell[C]] struct {
	intake
	grid   *Grid[C] // nil while the set is a list
	rows   int
	params sketch.Params
}

// intake is the part of a Store that every update passes. It is not generic,
// which would keep the compiler from inlining its calls.
type intake struct {
	set    kset.Set
	volume kset.Volume
	mirror kset.Mirror // the Store
}

// Update implements [sketch.Updates].
func (n *intake) Update(item sketch.Hash, delta int64) error {
	if n.set.Full() {
		n.set.MakeRoom(n.mirror)
	}
	if !n.volume.Add(kset.VolumeOf(delta)) {
		return sketch.ErrOverflow
	}
	if delta != 0 {
		n.set.Push(kset.Item{Key: uint64(recent.KeyOf(item)), Total: delta})
	}
	return nil
}

// NewStore returns an empty store, given the rows that meet resolved parameters.
func NewStore[C Cell[C]](params sketch.Params, rowsFor func(sketch.Params) int) (*Store[C], error) {
	params, err := timeline.Untimed(params)
	if err != nil {
		return nil, err
	}
	rows := rowsFor(params)
	if rows > matrix.MaxRows {
		return nil, estimate.TooFine(params)
	}
	s := &Store[C]{rows: rows, params: params}
	s.set, s.mirror = kset.NewSet(ExactShape(params)), s
	return s, nil
}

// ExactShape is the k-set that fails to give back params.Exact items less than
// once in 10⁸ sets. At two items to six buckets that takes a pair of items that
// share all of theirs.
func ExactShape(params sketch.Params) kset.Shape {
	const tables, odds = 6, 1e8
	k := float64(max(params.Exact, 0))
	width := 1
	for w := 1.0; 2*w < k || w*w*w*w*w*w < k*(k-1)/2*odds; w *= 2 {
		width *= 2
	}
	return kset.Shape{Tables: tables, Width: width, High: matrix.Levels << recent.KeyBits}
}

// Restore fills an empty store with a settled set, and the grid if that is a table.
func (s *Store[C]) Restore(set kset.Set, grid *Grid[C]) error {
	s.set, s.grid, s.volume = set, grid, set.Volume()
	if grid == nil {
		return nil
	}
	var volume kset.Volume
	for _, cell := range grid.All() {
		if !volume.Add(kset.VolumeOf(cell.Total())) {
			return errors.New("its counters overflow")
		}
	}
	var net int64
	for _, bucket := range set.Table().Sums[:set.Shape().Width] {
		net += bucket.Count
	}
	if volume.Net() != net {
		return errors.New("its matrix and its k-set disagree")
	}
	s.volume = s.volume.Max(volume)
	return nil
}

// Params returns the resolved parameters.
func (s *Store[C]) Params() sketch.Params { return s.params }

// Rows is the width of the grid, whether or not there is one.
func (s *Store[C]) Rows() int { return s.rows }

// Set returns the k-set.
func (s *Store[C]) Set() *kset.Set { return &s.set }

// Grid returns nil while the k-set is a list.
func (s *Store[C]) Grid() *Grid[C] { return s.grid }

// Size is the memory taken, in bytes.
func (s *Store[C]) Size() int {
	size := 96 + s.set.Size()
	if s.grid != nil {
		size += s.grid.Size()
	}
	return size
}

// Spill implements [kset.Mirror].
func (s *Store[C]) Spill(items []kset.Item) {
	if s.grid == nil {
		s.grid = NewGrid[C](s.rows)
	}
	s.grid.spread(items)
}

// Settle leaves the one state that the totals determine. It changes no answer.
func (s *Store[C]) Settle() {
	revealed := s.set.Settle(s)
	s.volume = s.volume.Max(revealed)
	if s.set.Table() == nil {
		s.grid = nil
	}
}

// Count answers from the k-set if that can be retrieved, and otherwise from the grid.
func (s *Store[C]) Count(fromGrid func(*Grid[C]) sketch.Estimate) (sketch.Estimate, error) {
	s.Settle()
	if s.negative() {
		return sketch.Estimate{}, sketch.ErrNegative
	}
	if s.grid == nil {
		return estimate.Exactly(len(s.set.Items())), nil
	}
	return fromGrid(s.grid), nil
}

// CountPositive is Count without the items whose total is below zero. It asks
// fromMixedGrid where the grid is known to hold some.
func (s *Store[C]) CountPositive(fromGrid, fromMixedGrid func(*Grid[C]) sketch.Estimate) sketch.Estimate {
	s.Settle()
	switch {
	case s.grid == nil:
		return estimate.Exactly(s.set.Positive())
	case s.negative():
		return fromMixedGrid(s.grid)
	}
	return fromGrid(s.grid)
}

// negative reports whether a settled store shows a total below zero.
func (s *Store[C]) negative() bool {
	if s.grid != nil {
		for _, cell := range s.grid.All() {
			if cell.Negative() {
				return true
			}
		}
	}
	return s.set.Negative()
}

// Blank reports whether a sketch has had no change and no settings. That is how a
// live count starts, so in a merge it leaves the settings to the other side.
func Blank(params sketch.Params, volume kset.Volume) bool {
	defaults := sketch.Params{Eps: sketch.DefaultEps, Confidence: sketch.DefaultConfidence, Exact: sketch.DefaultExact}
	return volume == kset.Volume{} && params == defaults
}

// Merge adds another store, and folds this one to the coarser parameters.
func (s *Store[C]) Merge(other *Store[C], rowsFor func(sketch.Params) int) error {
	params, err := timeline.FoldParams(s.params, other.params)
	if err != nil {
		return err
	}
	switch {
	case Blank(other.params, other.volume):
		return nil
	case Blank(s.params, s.volume):
		*s = *other.Clone()
		s.mirror = s
		return nil
	case s == other:
		other = s.Clone()
	}
	if !s.volume.Add(other.volume) {
		return sketch.ErrOverflow
	}
	if params != s.params {
		s.params, s.rows = params, rowsFor(params)
		s.set.Narrow(ExactShape(params).Width)
		if wide := s.grid; wide != nil && wide.rows != s.rows {
			s.grid = NewGrid[C](s.rows)
			s.grid.Merge(wide)
		}
	}
	s.set.Merge(&other.set, s)
	if other.grid != nil {
		s.grid.Merge(other.grid)
	}
	return nil
}

// Clone returns a copy.
func (s *Store[C]) Clone() *Store[C] {
	clone := *s
	clone.set, clone.mirror = s.set.Clone(), &clone
	if s.grid != nil {
		clone.grid = s.grid.clone()
	}
	return &clone
}
