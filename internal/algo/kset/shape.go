package kset

import "math/bits"

// Shape is the size of a k-set and the keys that it takes.
type Shape struct {
	Tables int // at most 6
	Width  int // the buckets in each table, a power of two
	// Keys are at least Low and below High.
	Low, High uint64
}

// Buckets is the number of buckets in all tables.
func (s Shape) Buckets() int { return s.Tables * s.Width }

func (s Shape) takes(key uint64) bool { return key >= s.Low && key < s.High }

// scramble gives the bits that pick a key's buckets. Keys are hashes already,
// but their top bits may say only which level they are in.
func scramble(key uint64) uint64 {
	const odd = 0xd6e8feb86659fd93
	key = (key ^ key>>32) * odd
	return key ^ key>>32
}

// tableShift is how far the scrambled bits turn from one table to the next.
const tableShift = 11

// bucket takes low bits, so that a wide table folds into a narrow one.
func (s Shape) bucket(scrambled uint64, table int) int {
	return table*s.Width + int(bits.RotateLeft64(scrambled, -tableShift*table))&(s.Width-1)
}

// retrievable reports whether a Table of these distinct items would give them
// back, without the cost of building it.
func (s Shape) retrievable(items []Item) bool {
	// What comes apart in a narrow table also does in a wide one.
	narrow := s
	narrow.Width = 1 << bits.Len(uint(len(items)))
	return len(items) <= 1 || narrow.Width < s.Width && narrow.peels(items) || s.peels(items)
}

func (s Shape) peels(items []Item) bool {
	type bucket struct {
		items     int
		scrambled uint64 // of all its items, by exclusive or
	}
	buckets := make([]bucket, s.Buckets())
	for _, item := range items {
		scrambled := scramble(item.Key)
		for table := range s.Tables {
			b := &buckets[s.bucket(scrambled, table)]
			b.items, b.scrambled = b.items+1, b.scrambled^scrambled
		}
	}
	left := len(items)
	s.visit(func(index int) (uint64, bool) {
		if buckets[index].items != 1 {
			return 0, false
		}
		scrambled := buckets[index].scrambled
		for table := range s.Tables {
			b := &buckets[s.bucket(scrambled, table)]
			b.items, b.scrambled = b.items-1, b.scrambled^scrambled
		}
		left--
		return scrambled, true
	})
	return left == 0
}

// visit offers each bucket to take, and again whenever take has removed an item
// from it, which take reports by its scrambled key.
func (s Shape) visit(take func(index int) (scrambled uint64, taken bool)) {
	var pending []int32
	for next := range s.Buckets() {
		for pending = append(pending, int32(next)); len(pending) > 0; {
			index := int(pending[len(pending)-1])
			pending = pending[:len(pending)-1]
			scrambled, taken := take(index)
			for table := 0; taken && table < s.Tables; table++ {
				if changed := s.bucket(scrambled, table); changed <= next && changed != index {
					pending = append(pending, int32(changed))
				}
			}
		}
	}
}
