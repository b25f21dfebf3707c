package sums

import (
	"iter"
	"maps"
	"slices"
	"unsafe"

	"github.com/lastseen-sql/lastseen/internal/algo/kset"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/pcsa"
	"github.com/lastseen-sql/lastseen/internal/algo/recent"
)

// Cell is a sum over the items that hit it. Its zero value is empty.
type Cell[C any] interface {
	comparable
	With(item kset.Item) C
	Plus(other C) C
	Total() int64
	// Negative reports whether the cell proves that some total is below zero.
	Negative() bool
}

// Counter is the cell that keeps only the sum of the totals.
type Counter int64

// With implements [Cell].
func (c Counter) With(item kset.Item) Counter { return c + Counter(item.Total) }

// Plus implements [Cell].
func (c Counter) Plus(other Counter) Counter { return c + other }

// Total implements [Cell].
func (c Counter) Total() int64 { return int64(c) }

// Negative implements [Cell].
func (c Counter) Negative() bool { return c < 0 }

// Grid is the matrix of pcsa with a sum in each cell, whose index is
// level*rows + row. Low levels fill first, so they are an array; a level joins
// it when an eighth of its cells are in use, and the rest is a map.
type Grid[C Cell[C]] struct {
	rows   int
	dense  []C
	sparse map[uint32]C
	used   matrix.Counts // the cells of each level that are in sparse
}

// NewGrid returns an empty grid.
func NewGrid[C Cell[C]](rows int) *Grid[C] { return &Grid[C]{rows: rows, sparse: map[uint32]C{}} }

// NewGridFor returns an empty grid laid out for so many cells in each level.
func NewGridFor[C Cell[C]](rows int, counts *matrix.Counts) *Grid[C] {
	levels, above := layoutFor(rows, counts)
	return &Grid[C]{rows: rows, dense: make([]C, levels*rows), sparse: make(map[uint32]C, above)}
}

// GridSizeFor is the memory of NewGridFor.
func GridSizeFor[C Cell[C]](rows int, counts *matrix.Counts) int64 {
	levels, above := layoutFor(rows, counts)
	return gridSize[C](levels*rows, above)
}

func crowded(used uint32, rows int) bool { return int(used) > rows/8 }

func layoutFor(rows int, counts *matrix.Counts) (denseLevels, cellsAbove int) {
	for denseLevels < len(counts) && crowded(counts[denseLevels], rows) {
		denseLevels++
	}
	for _, count := range counts[denseLevels:] {
		cellsAbove += int(count)
	}
	return denseLevels, cellsAbove
}

func gridSize[C any](dense, sparse int) int64 {
	var cell C
	size := int64(unsafe.Sizeof(cell))
	return 352 + size*int64(dense) + 2*(size+8)*int64(sparse)
}

// Rows is the width of the grid.
func (g *Grid[C]) Rows() int { return g.rows }

// Size is the memory taken, in bytes.
func (g *Grid[C]) Size() int { return int(gridSize[C](len(g.dense), len(g.sparse))) }

// spread adds each item to the cell that it hits.
func (g *Grid[C]) spread(items []kset.Item) {
	var empty C
	for len(items) > 0 {
		if counters, ok := any(g).(*Grid[Counter]); ok {
			items = items[spreadCounters(counters.dense, g.rows, items):]
			if len(items) == 0 {
				return
			}
		}
		g.Add(pcsa.Cell(recent.Key(items[0].Key), g.rows), empty.With(items[0]))
		items = items[1:]
	}
}

// spreadCounters spares the default method the indirect calls of generic code.
// It stops at the first item beyond dense.
func spreadCounters(dense []Counter, rows int, items []kset.Item) int {
	for i, item := range items {
		index := uint(pcsa.Cell(recent.Key(item.Key), rows))
		if index >= uint(len(dense)) {
			return i
		}
		dense[index] += Counter(item.Total)
	}
	return len(items)
}

// Add adds change to a cell.
func (g *Grid[C]) Add(index int, change C) {
	if index < len(g.dense) {
		g.dense[index] = g.dense[index].Plus(change)
		return
	}
	var empty C
	cell, found := g.sparse[uint32(index)]
	level := index / g.rows
	if found {
		g.used[level]--
	}
	cell = cell.Plus(change)
	if cell == empty {
		delete(g.sparse, uint32(index))
		return
	}
	g.sparse[uint32(index)] = cell
	g.used[level]++
	if level*g.rows == len(g.dense) && crowded(g.used[level], g.rows) {
		g.widen(level + 1)
	}
}

// widen makes the array at least so many levels high.
func (g *Grid[C]) widen(levels int) {
	for levels < matrix.Levels && crowded(g.used[levels], g.rows) {
		levels++
	}
	g.dense = append(make([]C, 0, levels*g.rows), g.dense...)[:levels*g.rows]
	clear(g.used[:levels])
	above := map[uint32]C{} // a map never gives memory back
	for index, cell := range g.sparse {
		if int(index) < len(g.dense) {
			g.dense[index] = cell
		} else {
			above[index] = cell
		}
	}
	g.sparse = above
}

// Merge adds a grid that has at least as many rows.
func (g *Grid[C]) Merge(other *Grid[C]) {
	if levels := len(other.dense) / other.rows; levels*g.rows > len(g.dense) {
		g.widen(levels)
	}
	for index, cell := range other.All() {
		if other.rows != g.rows {
			index = index/other.rows*g.rows + index&(g.rows-1)
		}
		g.Add(index, cell)
	}
}

// All yields the cells that are not empty, in no fixed order.
func (g *Grid[C]) All() iter.Seq2[int, C] {
	return func(yield func(int, C) bool) {
		var empty C
		for index, cell := range g.dense {
			if cell != empty && !yield(index, cell) {
				return
			}
		}
		for index, cell := range g.sparse {
			if !yield(int(index), cell) {
				return
			}
		}
	}
}

// EachLevel calls visit with the cells of each level that are not empty, and
// their rows in rising order. It must not keep either.
func (g *Grid[C]) EachLevel(visit func(rows []uint64, cells []C)) {
	var empty C
	room := max(min(len(g.dense), g.rows), int(slices.Max(g.used[:])))
	rows, level := make([]uint64, 0, room), make([]C, 0, room)
	for dense := range slices.Chunk(g.dense, g.rows) {
		rows, level = rows[:0], level[:0]
		for row, cell := range dense {
			if cell != empty {
				rows, level = append(rows, uint64(row)), append(level, cell)
			}
		}
		visit(rows, level)
	}
	sparse := slices.Sorted(maps.Keys(g.sparse))
	for _, used := range g.used[len(g.dense)/g.rows:] {
		rows, level = rows[:0], level[:0]
		for _, index := range sparse[:used] {
			rows, level = append(rows, uint64(int(index)&(g.rows-1))), append(level, g.sparse[index])
		}
		visit(rows, level)
		sparse = sparse[used:]
	}
}

// Set fills a cell that is empty.
func (g *Grid[C]) Set(index int, cell C) {
	if index < len(g.dense) {
		g.dense[index] = cell
	} else {
		g.Add(index, cell)
	}
}

// Counts returns how many cells of each level are not empty.
func (g *Grid[C]) Counts() matrix.Counts {
	var empty C
	counts := g.used
	for level := range len(g.dense) / g.rows {
		for _, cell := range g.dense[level*g.rows:][:g.rows] {
			if cell != empty {
				counts[level]++
			}
		}
	}
	return counts
}

func (g *Grid[C]) clone() *Grid[C] {
	return &Grid[C]{rows: g.rows, dense: slices.Clone(g.dense), sparse: maps.Clone(g.sparse), used: g.used}
}
