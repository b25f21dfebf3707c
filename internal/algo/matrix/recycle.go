package matrix

import (
	"sync"
)

// A query over stored sketches decodes each, reads it once and drops it. In a
// program with a small heap, collecting those arrays and faulting in new ones
// took twice as long as decoding.
var spareArrays sync.Pool

func newArray(size int) []Stamp {
	if spare, ok := spareArrays.Get().(*[]Stamp); ok && cap(*spare) >= size && cap(*spare) <= size+size/4 {
		clear((*spare)[:size])
		return (*spare)[:size]
	}
	return make([]Stamp, size)
}

// Recycle gives up the store's memory for a later NewMatrixFor. The store must
// not be used again.
func (s *Store) Recycle() {
	if s.matrix != nil && len(s.matrix.dense) > 0 {
		dense := s.matrix.dense
		spareArrays.Put(&dense)
		s.matrix = nil
	}
}
