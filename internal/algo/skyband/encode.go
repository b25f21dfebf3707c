package skyband

import (
	"unsafe"

	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/internal/algo/wire"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Write writes a store, and leaves the payloads to the caller.
func Write[P any](w *wire.Writer, s *Store[P]) {
	s.Settle()
	bands := s.Bands()
	w.Line(s.Line())
	w.Uvarint(uint64(bands[0].K()))
	w.Uvarint(uint64(len(bands)))
	for i := range bands {
		w.Uvarint(uint64(len(bands[i].Entries())))
	}
	gaps := bands[0].Gaps()
	w.Uvarint(uint64(len(gaps)))
	if s.Newest() == timeline.None {
		return
	}
	u := w.Ruler(s.Line(), s.Newest(), s.Times())
	for i := range bands {
		WritePoints(w, u, bands[i].Entries())
	}
	WritePoints(w, u, gaps)
}

// Read is the reverse of Write. It returns nil after a fault.
func Read[P any](r *wire.Reader) *Store[P] {
	line := r.Line()
	k, l := r.UpTo(sketch.MaxSize, "k"), r.UpTo(MaxBands, "the number of subsketches")
	if !r.Check(k >= 2 && k > line.Exact() && l >= 1, "its k or l is too small") {
		return nil
	}
	empty, err := NewStore[P](line, k, l)
	if err != nil {
		r.Fail(err)
	}
	// The last length is that of the gaps.
	entrySize, lengths, total := int(unsafe.Sizeof(Entry[P]{}))+8, make([]int, l+1), 0
	for i := range lengths {
		lengths[i] = r.HashCount(entrySize)
		total += lengths[i]
		r.Afford(int64(total) * int64(entrySize))
	}
	if !r.Check(l == 1 || lengths[l] == 0, "it has both gaps and subsketches") {
		return nil
	}
	if total == 0 {
		return empty
	}

	u, bands := r.Ruler(&line), empty.Bands()
	for i := range bands {
		bands[i] = NewBand(k, ReadPoints[P](r, u, lengths[i]), nil)
	}
	bands[0] = NewBand(k, bands[0].Entries(), ReadPoints[struct{}](r, u, lengths[l]))
	s := Restore(line, bands)
	r.CheckNewest(u, s.Newest())
	if r.Err != nil {
		return nil
	}
	s.Settle()
	for i := range bands {
		total -= len(bands[i].Entries()) + len(bands[i].Gaps())
	}
	r.Check(total == 0, "it holds an entry that is outside its skyband")
	r.Afford(int64(s.Size()))
	return s
}
