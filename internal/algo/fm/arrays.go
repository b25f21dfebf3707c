package fm

import (
	"cmp"
	"fmt"
	"math/bits"

	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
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

// NewArrays fills in the default length, which caps no level.
func NewArrays(arrays, length int) Arrays {
	return Arrays{Fixed: arrays, Length: cmp.Or(length, matrix.Levels)}
}

// Shape implements [Layout] for the layouts that embed Arrays.
func (a Arrays) Shape() Arrays { return a }

func (a Arrays) String() string {
	if a.Fixed == 0 {
		return fmt.Sprintf("arrays of length %d", a.Length)
	}
	return fmt.Sprintf("%d fixed arrays of length %d", a.Fixed, a.Length)
}

// Words gives an item all the independent hashes it needs: the outputs of the
// wyrand generator seeded from its key. Any of them costs one multiplication.
// Stored blobs depend on it, so it never changes.
type Words uint64

const (
	wordStep = 0xa0761d6478bd642f
	wordMask = 0xe7037ed1a0b428db
)

// WordsOf returns the words of an item.
func WordsOf(key recent.Key) Words { return Words(Words(key).At(0)) }

// At returns the ith word.
func (w Words) At(i int) uint64 {
	state := uint64(w.Skip(i + 1))
	high, low := bits.Mul64(state, state^wordMask)
	return high ^ low
}

// Skip returns the words after the first n.
func (w Words) Skip(n int) Words { return w + Words(n)*wordStep }
