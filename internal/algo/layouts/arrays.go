package layouts

import (
	"math/bits"

	"github.com/lastseen-sql/lastseen/internal/algo/recent"
)

// Arrays is the shape of an SE-FM or SE-PCSA sketch. The paper's l arrays of k
// times are the rows and the levels of a matrix.
type Arrays struct {
	// Fixed is l, or zero if it follows from eps.
	Fixed int
	// Length is k. An item that would land higher lands on the last level.
	Length int
}

// words gives an item all the independent hashes it needs: the outputs of the
// wyrand generator seeded from its key. Any of them costs one multiplication.
// Stored blobs depend on it, so it never changes.
type words uint64

const (
	wordStep = 0xa0761d6478bd642f
	wordMask = 0xe7037ed1a0b428db
)

func wordsOf(key recent.Key) words { return words(words(key).at(0)) }

func (w words) at(i int) uint64 {
	state := uint64(w.skip(i + 1))
	high, low := bits.Mul64(state, state^wordMask)
	return high ^ low
}

func (w words) skip(n int) words { return w + words(n)*wordStep }
