package venn

import (
	"math/bits"
	"slices"

	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/recent"
)

// bitmap is the cells of a pcsa matrix that were hit, up to the highest level that
// has any. Each level starts a word.
type bitmap struct {
	rows   int
	words  []uint64
	counts matrix.Counts
}

func levelWords(rows int) int { return (rows + 63) / 64 }

// newBitmap keeps words.
func newBitmap(words []uint64, rows int) *bitmap {
	b, height := &bitmap{rows: rows, words: words}, 0
	for level := range b.height() {
		b.counts[level] = onesIn(b.level(level))
		if b.counts[level] > 0 {
			height = level + 1
		}
	}
	b.words = words[:height*levelWords(rows)]
	return b
}

func onesIn(words []uint64) uint32 {
	ones := 0
	for _, word := range words {
		ones += bits.OnesCount64(word)
	}
	return uint32(ones)
}

// unpack copies a bitmap whose cell level*rows + row is the bit of that number.
func unpack(flat []uint64, rows int) *bitmap {
	if rows >= 64 {
		return newBitmap(slices.Clone(flat), rows)
	}
	words := make([]uint64, min(len(flat)*64/rows, matrix.Levels))
	for level := range words {
		words[level] = flat[level*rows/64] >> (level * rows % 64) & (1<<rows - 1)
	}
	return newBitmap(words, rows)
}

func (b *bitmap) height() int { return len(b.words) / levelWords(b.rows) }

func (b *bitmap) size() int { return 288 + 8*len(b.words) }

// level is empty above the height.
func (b *bitmap) level(level int) []uint64 {
	if level >= b.height() {
		return nil
	}
	return b.words[level*levelWords(b.rows):][:levelWords(b.rows)]
}

// has reports whether the cell of an item was hit.
func (b *bitmap) has(key recent.Key) bool {
	words, row := b.level(key.Level()), int(key)&(b.rows-1)
	return words != nil && words[row/64]>>(row%64)&1 != 0
}

func compareBitmaps(a, b *bitmap) int { return slices.Compare(a.words, b.words) }

// fold returns the bitmap that so many rows, at most its own, would have made.
func (b *bitmap) fold(rows int) *bitmap {
	if rows == b.rows {
		return b
	}
	width := levelWords(rows)
	words := make([]uint64, b.height()*width)
	for level := range b.height() {
		for i, word := range b.level(level) {
			for half := 32; half >= rows; half /= 2 {
				word = (word | word>>half) & (1<<half - 1)
			}
			words[level*width+i%width] |= word
		}
	}
	return newBitmap(words, rows)
}

func (b *bitmap) vacancy() float64 { return vacancy(&b.counts, b.rows) }

// vacancy is the chance that one more item would hit an empty cell. Its inverse is
// how many items a set may gain for each cell that shows it.
func vacancy(counts *matrix.Counts, rows int) float64 {
	chance, weight := 0.0, 1.0
	for _, count := range counts {
		weight /= 2
		chance += weight * float64(rows-int(count)) / float64(rows)
	}
	return max(chance, weight)
}
