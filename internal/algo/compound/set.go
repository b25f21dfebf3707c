package compound

import "github.com/lastseen-sql/lastseen/sketch"

// Set is a hash table of items. The zero value is empty.
type Set map[sketch.Hash]struct{}

// Add puts an item in the set.
func (s *Set) Add(item sketch.Hash) {
	if *s == nil {
		*s = Set{}
	}
	(*s)[item] = struct{}{}
}
