package sketchcodec

import (
	"math"

	"github.com/lastseen-sql/lastseen/internal/algo/fm"
	"github.com/lastseen-sql/lastseen/internal/algo/layouts"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/sefm"
	"github.com/lastseen-sql/lastseen/sketch/sepcsa"
)

func init() {
	register(codec{code: 0x12, kind: sketch.KindWindow, method: "sefm", encode: encodeSEFM, decode: decodeSEFM})
	register(codec{code: 0x13, kind: sketch.KindWindow, method: "sepcsa", encode: encodeSEPCSA, decode: decodeSEPCSA})
}

func encodeSEFM(w *writer, s sketch.Sketch) {
	store := (*matrix.Store)(s.(*sefm.Sketch))
	w.arrays(store, store.Layout().(layouts.SEFM).Arrays)
	w.store(store)
}

func decodeSEFM(r *reader) sketch.Sketch {
	line, shape, rows := r.arrays()
	return (*sefm.Sketch)(r.arrayStore(line, layouts.SEFM{Arrays: shape}, rows, shape.Length))
}

func encodeSEPCSA(w *writer, s sketch.Sketch) {
	store := (*matrix.Store)(s.(*sepcsa.Sketch))
	layout := store.Layout().(layouts.SEPCSA)
	w.arrays(store, layout.Arrays)
	w.uvarint(uint64(layout.Zeta))
	w.store(store)
}

func decodeSEPCSA(r *reader) sketch.Sketch {
	line, shape, rows := r.arrays()
	layout := layouts.SEPCSA{Arrays: shape, Zeta: r.upTo(math.MaxInt32, "its zeta")}
	return (*sepcsa.Sketch)(r.arrayStore(line, layout, rows, shape.Length))
}

// fixedArrays is set in the byte of the length when eps did not pick the arrays.
const fixedArrays = 0x80

// arrays normalizes a store, and writes its settings and its shape.
func (w *writer) arrays(store *matrix.Store, shape layouts.Arrays) {
	store.Normalize()
	w.line(store.Line())
	w.uvarint(uint64(store.Rows()))
	if shape.Fixed != 0 {
		shape.Length |= fixedArrays
	}
	w.byte(byte(shape.Length))
}

func (r *reader) arrays() (line timeline.Line, shape layouts.Arrays, rows int) {
	line, rows = r.line(), r.upTo(matrix.MaxRows, "its number of arrays")
	length := r.byte()
	if shape.Length = int(length &^ fixedArrays); length&fixedArrays != 0 {
		shape.Fixed = rows
	}
	return line, shape, rows
}

// arrayStore returns nil after a fault.
func (r *reader) arrayStore(line timeline.Line, layout matrix.Layout, rows, length int) *matrix.Store {
	want, err := fm.Rows(&line, layout)
	if !r.accept(err) || !r.check(rows == want, "its arrays do not match its eps") {
		return nil
	}
	store := r.store(line, layout, rows)
	// The listed items hit many cells, which the blob does not hold.
	if store == nil || !r.afford(int64(store.Size())) {
		return nil
	}
	if store.Matrix() != nil && length < matrix.Levels {
		counts := store.CountFrom(-math.MaxInt64)
		for _, count := range counts[length:] {
			r.check(count == 0, "a cell is beyond the end of its array")
		}
	}
	return store
}
