package sums

import (
	"slices"

	"github.com/lastseen-sql/lastseen/internal/algo/kset"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/wire"
)

// Write writes the body of a blob, given how to write a run of cells.
func Write[C Cell[C]](w *wire.Writer, store *Store[C], writeCells func(*wire.Writer, []C)) {
	store.Settle()
	w.Params(store.Params())
	w.Width(store.Rows())
	w.Width(store.Set().Shape().Width)
	kset.Write(w, store.Set())
	if store.Grid() == nil {
		return
	}
	counts, rows := store.Grid().Counts(), store.Rows()
	matrix.WriteCounts(w, &counts)
	store.Grid().EachLevel(func(occupied []uint64, cells []C) {
		matrix.WriteOccupancy(w, occupied, rows)
		writeCells(w, cells)
	})
}

// Read is the reverse of Write, and fills an empty store.
func Read[C Cell[C]](r *wire.Reader, store *Store[C], readCells func(*wire.Reader, []C)) {
	if !r.Width(store.Rows()) || !r.Width(store.Set().Shape().Width) {
		return
	}
	set := kset.Read(r, store.Set().Shape(), store.Size())
	var grid *Grid[C]
	if set.Table() != nil {
		grid = readGrid(r, store.Rows(), store.Size()+set.Size(), readCells)
	}
	if r.Err == nil {
		r.Accept(store.Restore(set, grid))
	}
}

func readGrid[C Cell[C]](r *wire.Reader, rows, held int, readCells func(*wire.Reader, []C)) *Grid[C] {
	counts := matrix.ReadCounts(r, rows)
	if !r.Afford(int64(held) + GridSizeFor[C](rows, &counts)) {
		return nil
	}
	grid := NewGridFor[C](rows, &counts)
	most := int(slices.Max(counts[:]))
	rowScratch, cellScratch := make([]uint64, min(most, rows/2)), make([]C, most)
	var empty C
	for level, count := range counts {
		stored, cells := matrix.ReadOccupancy(r, int(count), rows, rowScratch), cellScratch[:count]
		readCells(r, cells)
		if !r.Check(!slices.Contains(cells, empty), "a stored cell is empty") {
			return nil
		}
		row := 0
		for i, cell := range cells {
			if !matrix.ListsEmptyRows(len(cells), rows) {
				row = int(stored[i])
			} else {
				for ; len(stored) > 0 && int(stored[0]) == row; stored = stored[1:] {
					row++
				}
			}
			grid.Set(level*rows+row, cell)
			row++
		}
	}
	return grid
}
