// Package skyband keeps the k smallest hashes of every window at once.
//
// A sighting is dominated once k other items have smaller hashes and times no
// older: no window that holds it can need it. What remains is the k-skyband,
// about k(1 + ln(n/k)) of n items. Rows are buffered and swept in batches, which
// takes them in any order. With hashes and times both sorted, the window that
// leaves out r times has its kth smallest hash at rank r+k.
//
// This is k-SKB and its Theorem 5, with sweeps in place of the dAs-tree: section 4 of
// Zhang, Zhang, Cheema and Lin, "Counting Distinct Objects over Sliding Windows".
package skyband

import (
	"slices"
	"sort"
	"unsafe"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Entry is one sighting of an item, with whatever the method carries along.
type Entry[P any] struct {
	Payload P // first, where an empty one needs no padding
	Hash    uint64
	Time    int64
}

// Point is an entry that carries nothing.
type Point = Entry[struct{}]

// Band is one k-skyband and the rows buffered for it. Its queries need a Sweep
// after the last change.
type Band[P any] struct {
	k       int
	entries []Entry[P] // after a sweep, the skyband by rising hash
	times   []int64    // of the skyband, rising
	// gaps come from imported samples: at or before a gap's time, items with its
	// hash or a larger one are missing. After a sweep both fields rise.
	gaps      []Point
	afterGaps []sketch.Estimate // the most that a window later than each gap counts, newest gap first
	cutoffs   *cutoffs
}

// NewBand returns a band that owns entries and gaps.
func NewBand[P any](k int, entries []Entry[P], gaps []Point) Band[P] {
	return Band[P]{k: k, entries: entries, gaps: gaps, cutoffs: &noCutoffs}
}

// K is how many hashes each window keeps.
func (b *Band[P]) K() int { return b.k }

// Entries returns the band and its buffer. The caller may change only payloads.
func (b *Band[P]) Entries() []Entry[P] { return b.entries }

// Gaps returns the limits of imported samples.
func (b *Band[P]) Gaps() []Point { return b.gaps }

// Size is the memory taken, in bytes.
func (b *Band[P]) Size() int {
	size := int(unsafe.Sizeof(*b)) + int(unsafe.Sizeof(Entry[P]{}))*cap(b.entries) + 8*cap(b.times) + 16*cap(b.gaps)
	if b.cutoffs != &noCutoffs {
		size += int(unsafe.Sizeof(noCutoffs))
	}
	return size
}

// Dominated reports whether a row is already known to be of no use.
func (b *Band[P]) Dominated(hash uint64, at int64) bool { return at <= b.cutoffs[grade(hash)] }

// Full reports whether MakeRoom must come before Push.
func (b *Band[P]) Full() bool { return len(b.entries) == cap(b.entries) }

// Push buffers a row.
func (b *Band[P]) Push(e Entry[P]) { b.entries = append(b.entries, e) }

// roomyLen is the most entries that a buffer has for the sake of speed alone.
const roomyLen = 1 << 22

// MakeRoom drops rows that are dominated or before start, and keeps the buffer
// a few times the size of what is left, so that a row's share of the work is
// constant when rows are nearly in order and logarithmic otherwise.
func (b *Band[P]) MakeRoom(start int64) {
	b.thin(start)
	if 2*len(b.entries) >= cap(b.entries) && len(b.entries) > 2*b.k {
		b.sweep()
	}
	held := len(b.entries)
	if want := max(4, min(4*held, roomyLen), held+held/2); want > cap(b.entries)+cap(b.entries)/4 {
		b.entries = append(make([]Entry[P], 0, want), b.entries...)
	}
}

// Window describes the sample of the items seen at or after start: how many of
// their hashes lie below theta.
func (b *Band[P]) Window(start int64) (sampled int, theta uint64) {
	older, _ := slices.BinarySearch(b.times, start)
	end, theta := len(b.entries), estimate.FullTheta
	if kth := older + b.k - 1; kth < end {
		end, theta = kth, b.entries[kth].Hash
	}
	if gaps := b.gapsFrom(start); len(gaps) > 0 && gaps[0].Hash <= theta {
		theta = gaps[0].Hash
		end = sort.Search(end, func(i int) bool { return b.entries[i].Hash >= theta })
	}
	return end - older, theta
}

func (b *Band[P]) gapsFrom(start int64) []Point {
	return b.gaps[sort.Search(len(b.gaps), func(i int) bool { return b.gaps[i].Time >= start }):]
}

// Sample returns the entries that Window counts, by rising hash.
func (b *Band[P]) Sample(start int64) (sample []Entry[P], theta uint64) {
	sampled, theta := b.Window(start)
	sample = make([]Entry[P], 0, sampled)
	for i := 0; len(sample) < sampled; i++ {
		if b.entries[i].Time >= start {
			sample = append(sample, b.entries[i])
		}
	}
	return sample, theta
}

// Hashes returns the hash of each entry.
func Hashes[P any](entries []Entry[P]) []uint64 {
	hashes := make([]uint64, len(entries))
	for i := range entries {
		hashes[i] = entries[i].Hash
	}
	return hashes
}

func (b *Band[P]) clone() Band[P] {
	return Band[P]{k: b.k, entries: slices.Clone(b.entries), times: slices.Clone(b.times), gaps: slices.Clone(b.gaps), cutoffs: b.cutoffs.clone()}
}
