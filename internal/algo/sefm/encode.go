package sefm

import (
	"github.com/lastseen-sql/lastseen/internal/algo/fm"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/wire"
)

// Encode writes the body of a blob.
func Encode(w *wire.Writer, s *matrix.Store) {
	fm.WriteHeader(w, s)
	matrix.Write(w, s)
}

// Decode reads the body of a blob. After a fault its result is of no use.
func Decode(r *wire.Reader) *matrix.Store {
	line, shape, rows := fm.ReadHeader(r)
	return fm.Read(r, line, Layout{Arrays: shape}, rows)
}
