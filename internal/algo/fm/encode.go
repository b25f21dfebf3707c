package fm

import (
	"math"

	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/internal/algo/wire"
)

// fixedArrays is set in the byte of the length when eps did not pick the arrays.
const fixedArrays = 0x80

// WriteHeader normalizes a store, and writes its settings and its shape.
func WriteHeader(w *wire.Writer, store *matrix.Store) {
	shape := store.Layout().(Layout).Shape()
	store.Normalize()
	w.Line(store.Line())
	w.Uvarint(uint64(store.Rows()))
	if shape.Fixed != 0 {
		shape.Length |= fixedArrays
	}
	w.Byte(byte(shape.Length))
}

// ReadHeader is the reverse of WriteHeader.
func ReadHeader(r *wire.Reader) (line timeline.Line, shape Arrays, rows int) {
	line, rows = r.Line(), r.UpTo(matrix.MaxRows, "its number of arrays")
	length := r.Byte()
	shape.Length = int(length &^ fixedArrays)
	if length&fixedArrays != 0 {
		shape.Fixed = rows
	}
	return line, shape, rows
}

// Read reads the list and the arrays. It returns nil after a fault.
func Read(r *wire.Reader, line timeline.Line, layout Layout, rows int) *matrix.Store {
	want, err := Rows(&line, layout)
	if !r.Accept(err) || !r.Check(rows == want, "its arrays do not match its eps") {
		return nil
	}
	store := matrix.Read(r, line, layout, rows)
	// The listed items hit many cells, which the blob does not hold.
	if store == nil || !r.Afford(int64(store.Size())) {
		return nil
	}
	length := layout.Shape().Length
	if store.Matrix() != nil && length < matrix.Levels {
		counts := store.CountFrom(-math.MaxInt64)
		for _, count := range counts[length:] {
			r.Check(count == 0, "a cell is beyond the end of its array")
		}
	}
	return store
}
