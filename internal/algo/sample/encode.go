package sample

import (
	"github.com/lastseen-sql/lastseen/internal/algo/kset"
	"github.com/lastseen-sql/lastseen/internal/algo/wire"
)

// Encode writes the body of a blob.
func Encode(w *wire.Writer, levels *Levels) {
	sets := levels.Settle()
	w.Params(levels.params)
	w.Width(levels.width)
	w.Uvarint(uint64(len(sets)))
	for i := range sets {
		kset.Write(w, &sets[i])
	}
}

// Decode reads the body of a blob. After a fault its result is of no use.
func Decode(r *wire.Reader) *Levels {
	levels, err := NewLevels(r.Params())
	if !r.Built(err) || !r.Width(levels.width) {
		return nil
	}
	sets, held := make([]kset.Set, r.UpTo(MaxLevels, "the number of levels")), levels.Size()
	for level := range sets {
		sets[level] = kset.Read(r, levels.Shape(level), held)
		held += sets[level].Size()
	}
	if r.Afford(int64(held)) {
		levels.Restore(sets)
		r.Check(len(levels.Settle()) == len(sets), "its top level is empty")
	}
	return levels
}
