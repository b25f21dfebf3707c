package venn

import (
	"math"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/recent"
	"github.com/lastseen-sql/lastseen/internal/algo/wire"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Encode writes the body of a blob.
func Encode(w *wire.Writer, s *Set) {
	w.Params(s.params)
	w.Width(s.rows)
	// A limit is stored plus one, and none as zero.
	if s.limit == noLimit {
		w.Uvarint(0)
	} else {
		w.Uvarint(uint64(s.limit.Count) + 1)
		w.Uvarint(uint64(s.limit.Upper - s.limit.Count))
	}
	w.Uvarint(uint64(s.unseen))
	w.Uvarint(uint64(len(s.bitmaps)))
	for _, b := range s.bitmaps {
		writeBitmap(w, b)
	}
	w.Uvarint(uint64(s.rule))
	keys, rules := make([]uint64, len(s.listed)), make([]uint64, len(s.listed))
	for i, it := range s.listed {
		keys[i], rules[i] = uint64(it.key), uint64(it.rule)
	}
	w.Uvarint(uint64(len(keys)))
	w.RisingHashes(keys)
	w.Numbers(rules)
}

// Decode reads the body of a blob. After a fault its result is of no use.
func Decode(r *wire.Reader) *Set {
	s := &Set{params: r.Params()}
	s.rows = estimate.BitmapRows(s.params)
	if s.rows > matrix.MaxRows {
		r.Fail(wire.ErrTooLarge)
	}
	r.Width(s.rows)
	s.limit = readLimit(r)
	unseen := r.Uvarint()
	r.Check(unseen <= math.MaxInt64, "its margin is out of range")
	s.unseen = int64(unseen)
	for i := range r.UpTo(MaxBitmaps, "the number of bitmaps") {
		s.bitmaps = append(s.bitmaps, readBitmap(r, s.rows))
		if r.Err != nil || !r.Check(i == 0 || compareBitmaps(s.bitmaps[i-1], s.bitmaps[i]) < 0, "its bitmaps are out of order") {
			return nil
		}
	}
	s.rule = rule(r.Uvarint())
	r.Check(s.rule.fits(len(s.bitmaps)) && s.rule.at(0) == 0, "its rule is out of range")
	s.listed = readListed(r, s)
	for i := range s.bitmaps {
		r.Check(s.dependsOn(i), "a bitmap is of no account")
	}
	r.Check(s.limit == noLimit || !s.isExact(), "it is exact and has a limit")
	return s
}

func readLimit(r *wire.Reader) sketch.Estimate {
	stored := r.Uvarint()
	if stored == 0 {
		return noLimit
	}
	count, above := stored-1, r.Uvarint()
	r.Check(count < math.MaxInt64 && above <= math.MaxInt64-count && count+above > 0, "its limit is out of range")
	return sketch.Estimate{Count: int64(count), Upper: int64(count + above)}
}

func readListed(r *wire.Reader, s *Set) []item {
	keys := r.RisingHashes(r.HashCount(2 * itemSize))
	rules, listed := make([]uint64, len(keys)), make([]item, len(keys))
	r.Numbers(rules)
	for i, key := range keys {
		it := item{recent.Key(key), rule(rules[i])}
		if !r.Check(it.key.Level() < matrix.Levels && it.rule.fits(len(s.bitmaps)) && it.rule != s.rule, "a listed item is out of range") {
			return nil
		}
		listed[i] = it
	}
	return listed
}

func writeBitmap(w *wire.Writer, b *bitmap) {
	matrix.WriteCounts(w, &b.counts)
	scratch, handle := wire.Borrow(b.rows + levelWords(b.rows))
	defer wire.Return(handle)
	for level := range b.height() {
		stored, count := scratch[b.rows:], int(b.counts[level])
		copy(stored, b.level(level))
		if matrix.ListsEmptyRows(count, b.rows) {
			invert(stored, b.rows)
		}
		w.Gaps(stored, min(count, b.rows-count), scratch[:b.rows])
	}
}

func invert(level []uint64, rows int) {
	for i := range level {
		level[i] ^= 1<<min(rows, 64) - 1
	}
}

// readBitmap has a result of no use after a fault.
func readBitmap(r *wire.Reader, rows int) *bitmap {
	b := &bitmap{rows: rows, counts: matrix.ReadCounts(r, rows)}
	height := len(b.counts)
	for height > 0 && b.counts[height-1] == 0 {
		height--
	}
	if !r.Check(height > 0, "a bitmap is empty") {
		return nil
	}
	b.words = make([]uint64, height*levelWords(rows)) // at most 8 MiB
	for level := 0; level < height && r.Err == nil; level++ {
		words, count := b.level(level), int(b.counts[level])
		r.Gaps(words, min(count, rows-count))
		r.Check(rows >= 64 || words[0]>>rows == 0, "a row is out of range")
		if matrix.ListsEmptyRows(count, rows) {
			invert(words, rows)
		}
	}
	return b
}
