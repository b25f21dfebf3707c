// Package heavy is the state and the encoding of the heavy sketch.
//
// It is a skyband over the hashes of (key, item) pairs whose entries each carry
// their key, so any window has an even sample of its distinct pairs, by key.
//
// The skyband is that of section 4 of
// Zhang, Zhang, Cheema and Lin, "Counting Distinct Objects over Sliding Windows".
package heavy

import "github.com/lastseen-sql/lastseen/internal/algo/skyband"

// Entry carries the number of its key.
type Entry = skyband.Entry[uint32]

// Store is a skyband of one band, and the keys of its entries.
type Store struct {
	pairs *skyband.Store[uint32]
	keys  Keys
	// allowed is how many bytes the keys may use before the unused ones are dropped.
	allowed int
	settled bool
}

const (
	// leastAllowed bytes of unused keys are never worth a pass over the entries.
	leastAllowed = 1 << 20
	// Keys that take over shortKey bytes for each entry are worth joining.
	shortKey = 48
)

// New returns a store that owns pairs. The caller appends the keys of its entries.
func New(pairs *skyband.Store[uint32]) *Store { return &Store{pairs: pairs, allowed: leastAllowed} }

// Pairs returns the skyband.
func (s *Store) Pairs() *skyband.Store[uint32] { return s.pairs }

// Band returns the one band of Pairs.
func (s *Store) Band() *skyband.Band[uint32] { return &s.pairs.Bands()[0] }

// Keys returns the keys. After Settle they are distinct.
func (s *Store) Keys() *Keys { return &s.keys }

// Size is the memory taken, in bytes.
func (s *Store) Size() int { return 96 + s.pairs.Size() + s.keys.size() }

// Clone returns a copy.
func (s *Store) Clone() *Store {
	return &Store{pairs: s.pairs.Clone(), keys: s.keys.clone(), allowed: s.allowed, settled: s.settled}
}

// Add records a pair, given its stored key and a clamped time.
func (s *Store) Add(key []byte, hash uint64, at int64) {
	if band := s.Band(); !band.Dominated(hash, at) {
		s.pairs.Push(band, Entry{Payload: s.keys.Append(key), Hash: hash, Time: at})
		s.tidy()
	}
}

// Merge adds the pairs of another store.
func (s *Store) Merge(other *Store) error {
	defer s.tidy()
	adopted := make([]uint32, other.keys.Len()) // a key's number here, plus one
	return s.pairs.Merge(other.pairs, func(id uint32) uint32 {
		if adopted[id] == 0 {
			adopted[id] = s.keys.Append(other.keys.At(id)) + 1
		}
		return adopted[id] - 1
	})
}

// Settle settles the skyband, and gives equal keys one number.
func (s *Store) Settle() {
	s.pairs.Settle()
	if !s.settled {
		s.keys.retain(s.Band().Entries(), true)
		s.settled = true
	}
}

// tidy follows every change.
func (s *Store) tidy() {
	s.settled = false
	if s.keys.used() > s.allowed {
		s.dropUnusedKeys()
	}
}

func (s *Store) dropUnusedKeys() {
	s.pairs.MakeRoom(s.Band())
	entries := s.Band().Entries()
	s.keys.retain(entries, false)
	if len(s.keys.data) > shortKey*len(entries) {
		s.keys.retain(entries, true)
	}
	s.allowed = s.keys.used() + max(s.keys.used(), shortKey*len(entries), leastAllowed)
}
