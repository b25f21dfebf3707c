// Package keyed is the state of the heavy sketch: a skyband whose entries each
// carry a key.
package keyed

import "github.com/lastseen-sql/lastseen/internal/skyband"

// Entry carries the number of its key.
type Entry = skyband.Entry[uint32]

// Store is a skyband of one band, and the keys of its entries.
type Store struct {
	pairs *skyband.Store[uint32]
	keys  Keys
	kept  int // the bytes of keys left when the unused ones were last dropped
}

// slackBytes of unused keys are never worth a pass over the entries.
const slackBytes = 1 << 20

// New returns a store that owns pairs. The caller interns the keys of its entries.
func New(pairs *skyband.Store[uint32]) *Store { return &Store{pairs: pairs} }

// Pairs returns the skyband.
func (s *Store) Pairs() *skyband.Store[uint32] { return s.pairs }

// Band returns the one band of Pairs.
func (s *Store) Band() *skyband.Band[uint32] { return &s.pairs.Bands()[0] }

// Keys returns the keys, some of which no entry may carry any more.
func (s *Store) Keys() *Keys { return &s.keys }

// Size is the memory taken, in bytes.
func (s *Store) Size() int { return 96 + s.pairs.Size() + s.keys.size() }

// Clone returns a copy.
func (s *Store) Clone() *Store {
	return &Store{pairs: s.pairs.Clone(), keys: s.keys.clone(), kept: s.kept}
}

// Add records a pair, given its stored key and a clamped time.
func (s *Store) Add(key []byte, hash uint64, at int64) {
	if band := s.Band(); !band.Dominated(hash, at) {
		s.pairs.Push(band, Entry{Payload: s.keys.Intern(key), Hash: hash, Time: at})
		s.tidy()
	}
}

// Merge adds the pairs of another store.
func (s *Store) Merge(other *Store) error {
	defer s.tidy()
	return s.pairs.Merge(other.pairs, func(id uint32) uint32 { return s.keys.Intern(other.keys.At(id)) })
}

// tidy drops unused keys whenever the keys have doubled.
func (s *Store) tidy() {
	if s.keys.used() > 2*s.kept+slackBytes {
		s.pairs.MakeRoom(s.Band())
		s.keys.retain(s.Band().Entries())
		s.kept = s.keys.used()
	}
}
