package skyband

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"sync"

	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
)

// grade orders 63-bit hashes coarsely, with four grades to each doubling. It is
// the exponent and two bits of the fraction of the hash as a float.
func grade(hash uint64) uint8 { return uint8(math.Float64bits(float64(int64(hash|1)))>>50 - 1023<<2) }

// cutoffs holds for each grade a time at or before which it is dominated.
type cutoffs [256]int64

// noCutoffs is shared by all bands of fewer than k items, and never written.
var noCutoffs = func() (c cutoffs) {
	for i := range c {
		c[i] = timeline.None
	}
	return c
}()

func (c *cutoffs) clone() *cutoffs {
	if c == &noCutoffs {
		return c
	}
	clone := *c
	return &clone
}

// raiseCutoff records that k items of lower grades are no older than t.
func (b *Band[P]) raiseCutoff(grade int, t int64) {
	if b.cutoffs == &noCutoffs {
		own := noCutoffs
		b.cutoffs = &own
	}
	b.cutoffs[grade] = max(b.cutoffs[grade], t)
}

// spreader is random so that no crafted blob can make its hashes collide. It
// decides no result.
var spreader = rand.Uint64() | 1

var slotPool = sync.Pool{New: func() any { return new([]uint32) }}

// thin joins repeats and drops rows that are plainly dominated, without sorting.
// It goes backward: once it has met k items below some grade, the oldest time
// met is a cutoff for that grade. In a stream that is nearly in time order, that
// leaves about a tenth more than the skyband.
func (b *Band[P]) thin(start int64) {
	entries := b.entries
	width := bits.Len(uint(len(entries) + len(entries)/2))
	pooled, _ := slotPool.Get().(*[]uint32)
	defer slotPool.Put(pooled)
	if len(*pooled) < 1<<width {
		*pooled = make([]uint32, 1<<width)
	}
	slots := (*pooled)[:1<<width]
	clear(slots)

	var met [len(cutoffs{})]int32
	top, below := len(met)-1, 0 // below counts the items met with grades under top
	oldest, first := int64(math.MaxInt64), len(entries)
	for i := lastUseful(entries, b.cutoffs); i >= 0; i = lastUseful(entries[:i], b.cutoffs) {
		e := entries[i]
		if e.Time < start {
			continue
		}
		slot := e.Hash * spreader >> ((64 - width) & 63)
		for slots[slot] != 0 && entries[slots[slot]-1].Hash != e.Hash {
			slot = (slot + 1) & uint64(len(slots)-1)
		}
		if at := slots[slot]; at != 0 {
			entries[at-1].Time = max(entries[at-1].Time, e.Time)
			continue
		}
		slots[slot] = uint32(first)
		first--
		entries[first] = e
		if g := grade(e.Hash); int(g) < top {
			met[g]++
			oldest = min(oldest, e.Time)
			for below++; below >= b.k; below -= int(met[top]) {
				b.raiseCutoff(top, oldest)
				top--
			}
		}
	}
	b.entries = entries[:copy(entries, entries[first:])]
}

func lastUseful[P any](entries []Entry[P], c *cutoffs) int {
	i := len(entries) - 1
	for i >= 0 && entries[i].Time <= c[grade(entries[i].Hash)] {
		i--
	}
	return i
}
