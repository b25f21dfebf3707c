package aggregate

import (
	"bytes"
	"slices"
)

// keySet numbers keys from 0. Unlike a Go map it takes the hash that chose the
// shard, and holds no pointers for the collector to follow.
type keySet struct {
	slots []keySlot // open addressing, at most half full
	ends  []int     // of each key in text
	text  []byte
}

type keySlot struct {
	hash uint32
	key  uint32 // its number plus one, or zero in a free slot
}

func (k *keySet) len() int { return len(k.ends) }

func (k *keySet) size() int { return 8*len(k.slots) + 8*cap(k.ends) + cap(k.text) }

func (k *keySet) at(n int) []byte {
	start := 0
	if n > 0 {
		start = k.ends[n-1]
	}
	return k.text[start:k.ends[n]:k.ends[n]]
}

// number finds a key, or adds it.
func (k *keySet) number(key []byte, hash uint32) int {
	if 2*k.len() >= len(k.slots) {
		k.grow()
	}
	mask := uint32(len(k.slots) - 1)
	for i := hash; ; i++ {
		slot := &k.slots[i&mask]
		if slot.key == 0 {
			k.text = append(k.text, key...)
			k.ends = append(k.ends, len(k.text))
			*slot = keySlot{hash, uint32(k.len())}
			return k.len() - 1
		}
		if slot.hash == hash && bytes.Equal(k.at(int(slot.key-1)), key) {
			return int(slot.key - 1)
		}
	}
}

func (k *keySet) grow() {
	old := k.slots
	k.slots = make([]keySlot, max(2*len(old), 16))
	mask := uint32(len(k.slots) - 1)
	for _, slot := range old {
		if slot.key == 0 {
			continue
		}
		i := slot.hash
		for k.slots[i&mask].key != 0 {
			i++
		}
		k.slots[i&mask] = slot
	}
}

// fetch reads from each cache line. The sum means nothing.
func (k *keySet) fetch() (sum uint32) {
	for i := 0; i < len(k.slots); i += cacheLine / 8 {
		sum += k.slots[i].key
	}
	for i := 0; i < len(k.ends); i += cacheLine / 8 {
		sum += uint32(k.ends[i])
	}
	for i := 0; i < len(k.text); i += cacheLine {
		sum += uint32(k.text[i])
	}
	return sum
}

// sorted returns the numbers in the order of their keys.
func (k *keySet) sorted() []uint32 {
	order := make([]uint32, k.len())
	for n := range order {
		order[n] = uint32(n)
	}
	slices.SortFunc(order, func(a, b uint32) int { return bytes.Compare(k.at(int(a)), k.at(int(b))) })
	return order
}
