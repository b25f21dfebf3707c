package matrix

import (
	"math"
	"math/bits"
)

// Index answers Matrix.CountFrom without a pass over the matrix. Each level's
// stamps are grouped into buckets of equal width by one counting sort, which is
// ten times cheaper to build than a full sort; a query scans one bucket a level.
type Index struct {
	levels []indexLevel
	runs   *runIndex // nil unless BuildRunIndex was called
}

type indexLevel struct {
	stamps []Stamp  // grouped by bucket, oldest bucket first
	starts []uint32 // where each bucket begins, and where the last ends
	oldest Stamp
	shift  int
}

// NewIndex copies what it needs from the matrix.
func NewIndex(m *Matrix) *Index {
	m.flatten()
	var levels [Levels][]Stamp
	height := len(m.dense) / m.rows
	for level := range height {
		levels[level] = m.dense[level*m.rows:][:m.rows]
	}
	for index, stamp := range m.sparse.all() {
		level := int(index) / m.rows
		levels[level] = append(levels[level], stamp)
		height = max(height, level+1)
	}
	x := &Index{levels: make([]indexLevel, height)}
	for level := range x.levels {
		x.levels[level] = bucket(levels[level])
	}
	return x
}

func bucket(stamps []Stamp) indexLevel {
	below, newest := Stamp(math.MaxUint64), Stamp(0)
	for _, stamp := range stamps {
		below, newest = min(below, stamp-1), max(newest, stamp) // an empty cell wraps around
	}
	if newest == 0 {
		return indexLevel{}
	}
	l := indexLevel{oldest: below + 1}
	l.shift = max(0, bits.Len64(uint64(newest-l.oldest))-bits.Len(uint(len(stamps)/4)))
	// Counting two places ahead lets the second pass turn ends into starts.
	starts := make([]uint32, l.bucketOf(newest)+3)
	for _, stamp := range stamps {
		if stamp != 0 {
			starts[l.bucketOf(stamp)+2]++
		}
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	l.stamps = make([]Stamp, starts[len(starts)-1])
	for _, stamp := range stamps {
		if stamp != 0 {
			next := &starts[l.bucketOf(stamp)+1]
			l.stamps[*next] = stamp
			*next++
		}
	}
	l.starts = starts[:len(starts)-1]
	return l
}

func (l *indexLevel) bucketOf(stamp Stamp) uint64 { return uint64(stamp-l.oldest) >> (l.shift & 63) }

// CountFrom counts in each level the cells hit at or after start.
func (x *Index) CountFrom(start int64) (counts Counts) {
	least := StampOf(start)
	for level := range x.levels {
		l := &x.levels[level]
		if least <= l.oldest || len(l.stamps) == 0 {
			counts[level] = uint32(len(l.stamps))
		} else if b := l.bucketOf(least); b < uint64(len(l.starts)-1) {
			from, to := l.starts[b], l.starts[b+1]
			counts[level] = uint32(len(l.stamps)) - to + countAtLeast(l.stamps[from:to], least)
		}
	}
	return counts
}
