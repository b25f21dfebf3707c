package skyband

import (
	"slices"

	"github.com/lastseen-sql/lastseen/internal/algo/wire"
)

// WritePoints writes entries that are in order of hash: the hashes, then the ages.
func WritePoints[P any](w *wire.Writer, u *wire.Ruler, entries []Entry[P]) {
	w.RisingHashes(Hashes(entries))
	ages := make([]uint64, 0, min(len(entries), wire.Block))
	for block := range slices.Chunk(entries, wire.Block) {
		ages = ages[:0]
		for i := range block {
			ages = append(ages, u.Steps(u.Newest, block[i].Time))
		}
		w.Numbers(ages)
	}
}

// ReadPoints reads n entries, n being afforded. It returns nil after a fault.
func ReadPoints[P any](r *wire.Reader, u *wire.Ruler, n int) []Entry[P] {
	hashes := r.RisingHashes(n)
	if r.Err != nil {
		return nil
	}
	entries, scratch := make([]Entry[P], 0, n), make([]uint64, min(n, wire.Block))
	for block := range slices.Chunk(hashes, wire.Block) {
		ages := scratch[:len(block)]
		r.Numbers(ages)
		u.Observe(ages)
		if !r.Check(slices.Max(ages) <= u.OldestAge, wire.TooOld) {
			return nil
		}
		for i, hash := range block {
			entries = append(entries, Entry[P]{Hash: hash, Time: u.Time(ages[i])})
		}
	}
	return entries
}
