package sketchcodec

import (
	"unsafe"

	"github.com/lastseen-sql/lastseen/internal/algo/skyband"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/kskb"
)

func init() {
	register(codec{
		code: 0x14, kind: sketch.KindWindow, method: "kskb",
		encode: func(w *writer, s sketch.Sketch) { writeSkybands(w, (*skyband.Store[struct{}])(s.(*kskb.Sketch))) },
		decode: func(r *reader) sketch.Sketch { return (*kskb.Sketch)(readSkybands[struct{}](r)) },
	})
}

// writeSkybands leaves the payloads to the caller.
func writeSkybands[P any](w *writer, s *skyband.Store[P]) {
	s.Settle()
	bands := s.Bands()
	w.line(s.Line())
	w.uvarint(uint64(bands[0].K()))
	w.uvarint(uint64(len(bands)))
	for i := range bands {
		w.uvarint(uint64(len(bands[i].Entries())))
	}
	gaps := bands[0].Gaps()
	if w.uvarint(uint64(len(gaps))); s.Newest() == timeline.None {
		return
	}
	u := w.ruler(s.Line(), s.Newest(), s.Times())
	for i := range bands {
		writePoints(w, u, bands[i].Entries())
	}
	writePoints(w, u, gaps)
}

// readSkybands returns nil after a fault.
func readSkybands[P any](r *reader) *skyband.Store[P] {
	line := r.line()
	k, l := r.upTo(sketch.MaxSize, "k"), r.upTo(skyband.MaxBands, "the number of subsketches")
	if !r.check(k >= 2 && k > line.Exact() && l >= 1, "its k or l is too small") {
		return nil
	}
	empty, err := skyband.NewStore[P](line, k, l)
	if err != nil {
		r.fail(err)
	}
	// The last length is that of the gaps.
	entrySize, lengths, total := int(unsafe.Sizeof(skyband.Entry[P]{}))+8, make([]int, l+1), 0
	for i := range lengths {
		lengths[i] = r.hashCount(entrySize)
		total += lengths[i]
		r.afford(int64(total) * int64(entrySize))
	}
	if !r.check(l == 1 || lengths[l] == 0, "it has both gaps and subsketches") {
		return nil
	}
	if total == 0 {
		return empty
	}

	u, bands := r.ruler(&line), empty.Bands()
	for i := range bands {
		bands[i] = skyband.NewBand(k, readPoints[P](r, u, lengths[i]), nil)
	}
	bands[0] = skyband.NewBand(k, bands[0].Entries(), readPoints[struct{}](r, u, lengths[l]))
	s := skyband.Restore(line, bands)
	if r.checkNewest(u, s.Newest()); r.err != nil {
		return nil
	}
	s.Settle()
	for i := range bands {
		total -= len(bands[i].Entries()) + len(bands[i].Gaps())
	}
	r.check(total == 0, "it holds an entry that is outside its skyband")
	r.afford(int64(s.Size()))
	return s
}
