package sketchcodec

import (
	"errors"
	"math/bits"
	"slices"

	"github.com/lastseen-sql/lastseen/internal/algo/kset"
	"github.com/lastseen-sql/lastseen/internal/algo/updates"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/counters"
	"github.com/lastseen-sql/lastseen/sketch/sample"
	"github.com/lastseen-sql/lastseen/sketch/singletons"
)

func init() {
	register(codec{code: 0x21, kind: sketch.KindUpdates, method: "counters", encode: encodeCounters, decode: decodeCounters})
	register(codec{code: 0x22, kind: sketch.KindUpdates, method: "sample", encode: encodeSample, decode: decodeSample})
	register(codec{code: 0x23, kind: sketch.KindUpdates, method: "singletons", encode: encodeSingletons, decode: decodeSingletons})
}

func encodeCounters(w *writer, s sketch.Sketch) {
	writeLinear(w, (*updates.Store[updates.Counter])(s.(*counters.Sketch)), writeTotals)
}

func decodeCounters(r *reader) sketch.Sketch {
	s, err := counters.New(r.params())
	if r.built(err) {
		readLinear(r, (*updates.Store[updates.Counter])(s), readTotals)
	}
	return s
}

func encodeSingletons(w *writer, s sketch.Sketch) {
	writeLinear(w, (*updates.Store[kset.TestSingleton])(s.(*singletons.Sketch)), writeBuckets)
}

func decodeSingletons(r *reader) sketch.Sketch {
	s, err := singletons.New(r.params())
	if r.built(err) {
		readLinear(r, (*updates.Store[kset.TestSingleton])(s), readBuckets)
	}
	return s
}

// built is accept for a constructor that may refuse a size.
func (r *reader) built(err error) bool {
	if errors.Is(err, sketch.ErrTooLarge) {
		r.fail(err)
	}
	return r.accept(err)
}

// width writes a power of two that follows from the settings, so that a reader
// need not repeat their floating-point arithmetic.
func (w *writer) width(n int) { w.byte(byte(bits.TrailingZeros(uint(n)))) }

func (r *reader) width(n int) bool {
	return r.check(int(r.byte()) == bits.TrailingZeros(uint(n)), "its width does not match its settings")
}

func writeLinear[C updates.Cell[C]](w *writer, store *updates.Store[C], writeCells func(*writer, []C)) {
	store.Settle()
	w.params(store.Params())
	w.width(store.Rows())
	w.width(store.Set().Shape().Width)
	if w.kset(store.Set()); store.Grid() == nil {
		return
	}
	counts, rows := store.Grid().Counts(), store.Rows()
	w.levelCounts(&counts)
	store.Grid().EachLevel(func(occupied []uint64, cells []C) {
		w.occupancy(occupied, rows)
		writeCells(w, cells)
	})
}

// readLinear fills an empty store.
func readLinear[C updates.Cell[C]](r *reader, store *updates.Store[C], readCells func(*reader, []C)) {
	if !r.width(store.Rows()) || !r.width(store.Set().Shape().Width) {
		return
	}
	set := r.kset(store.Set().Shape(), store.Size())
	var grid *updates.Grid[C]
	if set.Table() != nil {
		grid = readGrid(r, store.Rows(), store.Size()+set.Size(), readCells)
	}
	if r.err == nil {
		r.accept(store.Restore(set, grid))
	}
}

func readGrid[C updates.Cell[C]](r *reader, rows, held int, readCells func(*reader, []C)) *updates.Grid[C] {
	counts := r.levelCounts(rows)
	if !r.afford(int64(held) + updates.GridSizeFor[C](rows, &counts)) {
		return nil
	}
	grid := updates.NewGridFor[C](rows, &counts)
	most := int(slices.Max(counts[:]))
	rowScratch, cellScratch := make([]uint64, min(most, rows/2)), make([]C, most)
	var empty C
	for level, count := range counts {
		stored, cells := r.occupancy(int(count), rows, rowScratch), cellScratch[:count]
		if readCells(r, cells); !r.check(!slices.Contains(cells, empty), "a stored cell is empty") {
			return nil
		}
		row := 0
		for i, cell := range cells {
			if !listsEmptyRows(len(cells), rows) {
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

func encodeSample(w *writer, s sketch.Sketch) {
	levels := (*updates.Levels)(s.(*sample.Sketch))
	sets := levels.Settle()
	w.params(levels.Params())
	w.width(levels.Shape(0).Width)
	w.uvarint(uint64(len(sets)))
	for i := range sets {
		w.kset(&sets[i])
	}
}

func decodeSample(r *reader) sketch.Sketch {
	s, err := sample.New(r.params())
	levels := (*updates.Levels)(s)
	if !r.built(err) || !r.width(levels.Shape(0).Width) {
		return nil
	}
	sets, held := make([]kset.Set, r.upTo(updates.MaxLevels, "the number of levels")), levels.Size()
	for level := range sets {
		sets[level] = r.kset(levels.Shape(level), held)
		held += sets[level].Size()
	}
	if r.afford(int64(held)) {
		levels.Restore(sets)
		r.check(len(levels.Settle()) == len(sets), "its top level is empty")
	}
	return s
}
