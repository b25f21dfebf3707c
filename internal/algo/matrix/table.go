package matrix

import (
	"iter"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// table is an open-addressing map from cell index to stamp. At 12 bytes a slot
// it takes half the memory of a Go map. The zero value is empty.
type table struct {
	indexes []uint32
	stamps  []Stamp // zero marks a free slot
	used    int
	// Each table has a hash of its own. With one for all, copying a table in its
	// order would overfill the start of the next, and take quadratic time.
	spreader uint64
}

const slotSize = 12

func newTable(cells int) table {
	slots := 1 << bits.Len(uint(max(cells, 8)*4/3))
	return table{indexes: make([]uint32, slots), stamps: make([]Stamp, slots), spreader: rand.Uint64() | 1}
}

// room is how many more cells fit within a load of three quarters.
func (t *table) room() int { return len(t.stamps)/4*3 - t.used }

// slot returns where index is, or the free slot where it belongs.
func (t *table) slot(index uint32) int {
	mask := len(t.stamps) - 1
	mixed := uint64(index) * t.spreader
	slot := int((mixed^mixed>>32)*0x9e3779b97f4a7c15>>32) & mask
	for t.stamps[slot] != 0 && t.indexes[slot] != index {
		slot = (slot + 1) & mask
	}
	return slot
}

// raise needs room for one more cell.
func (t *table) raise(index uint32, stamp Stamp) {
	slot := t.slot(index)
	if t.stamps[slot] == 0 {
		t.indexes[slot] = index
		t.used++
	}
	t.stamps[slot] = max(t.stamps[slot], stamp)
}

func (t *table) all() iter.Seq2[uint32, Stamp] {
	return func(yield func(uint32, Stamp) bool) {
		for slot, stamp := range t.stamps {
			if stamp != 0 && !yield(t.indexes[slot], stamp) {
				return
			}
		}
	}
}

func (t *table) clone() table {
	return table{indexes: slices.Clone(t.indexes), stamps: slices.Clone(t.stamps), used: t.used, spreader: t.spreader}
}
