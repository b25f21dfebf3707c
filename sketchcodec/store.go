package sketchcodec

import (
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/recent"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
)

// store writes the list and the matrix of a normalized store. Cells later than
// the list's floor are left out: they are those of the listed items.
func (w *writer) store(s *matrix.Store) {
	list, cells := s.List(), s.Matrix()
	list.Sort()
	entries := list.Entries()
	hashes, levels := make([]uint64, len(entries)), make([]uint64, len(entries))
	times := make([]int64, len(entries), len(entries)+1)
	for i, e := range entries {
		hashes[i], levels[i], times[i] = uint64(e.Key), uint64(e.Key.Level()), e.Time
	}
	header := uint64(len(entries)) << 1
	if cells != nil {
		header |= 1
		times = append(times, list.Floor())
	}
	if w.uvarint(header); header == 0 {
		return
	}

	u := w.ruler(s.Line(), s.Newest(), s.Times())
	w.descending(u, times)
	w.packed(hashes, recent.KeyBits)
	w.numbers(levels)
	if cells != nil {
		w.matrix(u, cells, list.Floor())
	}
}

// store returns nil after a fault.
func (r *reader) store(line timeline.Line, layout matrix.Layout, rows int) *matrix.Store {
	header := r.upTo(2*min(line.Exact(), len(r.data)/(recent.KeyBits/8))+1, "the length of its list")
	if r.err != nil {
		return nil
	}
	if header == 0 {
		return matrix.NewStore(line, layout, rows)
	}
	listed, overflowed := header>>1, header&1

	u := r.ruler(&line)
	times := r.descending(u, listed+overflowed)
	floor := timeline.None
	if overflowed == 1 {
		floor = times[listed]
	}
	list := r.list(times[:listed], floor)
	var cells *matrix.Matrix
	if overflowed == 1 {
		cells = r.matrix(u, rows, floor)
	}
	if r.checkRuler(u); r.err != nil {
		return nil
	}
	s, err := matrix.Restore(line, layout, rows, list, cells)
	r.accept(err)
	return s
}

func (r *reader) list(times []int64, floor int64) recent.List {
	hashes, levels := make([]uint64, len(times)), make([]uint64, len(times))
	r.packed(hashes, recent.KeyBits)
	r.numbers(levels)
	entries := make([]recent.Entry, len(times))
	for i := 0; i < len(entries) && r.check(levels[i] < matrix.Levels, "a level is out of range"); i++ {
		entries[i] = recent.Entry{Key: recent.MakeKey(hashes[i], int(levels[i])), Time: times[i]}
		r.check(i == 0 || recent.StoredOrder(entries[i-1], entries[i]) < 0, "its list is out of order")
	}
	list := recent.New(entries, floor)
	list.Compact(recent.NoLimit)
	r.check(len(list.Entries()) == len(times), "its list repeats an item or reaches its floor")
	return list
}
