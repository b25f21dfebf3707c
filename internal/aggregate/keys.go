package aggregate

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// A keyCode stands for a key. A short key is all in it, with its length in the top
// byte, and so needs no copying or comparing of bytes. A long key's code is its hash.
type keyCode uint64

const (
	maxShortKey         = 7
	longKey     keyCode = 0xff << 56
)

// These are random so that no crafted input can make its keys collide. They decide no result.
var (
	keySeed  = maphash.MakeSeed()
	spreader = rand.Uint64() | 1
)

func codeOf(key []byte) keyCode {
	if len(key) > maxShortKey {
		return keyCode(maphash.Bytes(keySeed, key)) | longKey
	}
	var word uint64
	if cap(key) >= 8 {
		word = binary.LittleEndian.Uint64(key[:8]) & (1<<(8*len(key)) - 1)
	} else {
		for i, c := range key {
			word |= uint64(c) << (8 * i)
		}
	}
	return keyCode(word | uint64(len(key))<<56)
}

func (c keyCode) isLong() bool { return c >= longKey }

func (c keyCode) hash() uint64 {
	high, low := bits.Mul64(uint64(c)^spreader, 0x9e3779b97f4a7c15)
	return (high ^ low) * spreader
}

// The top bits of the hash choose the shard, and those below them the slot.
func (c keyCode) shard() int   { return int(c.hash() >> (64 - shardBits)) }
func (c keyCode) slot() uint32 { return uint32(c.hash() >> (32 - shardBits)) }

// keySet numbers keys from 0. Unlike a Go map it holds no pointers for the
// collector to follow.
type keySet struct {
	slots []keySlot // open addressing, at most half full
	ends  []int     // of each key in text
	text  []byte
}

type keySlot struct {
	code keyCode
	key  uint32 // its number plus one, or zero in a free slot
}

const keySlotSize = 16

func (k *keySet) len() int { return len(k.ends) }

func (k *keySet) size() int { return keySlotSize*len(k.slots) + 8*cap(k.ends) + cap(k.text) }

func (k *keySet) at(n int) []byte {
	start := 0
	if n > 0 {
		start = k.ends[n-1]
	}
	return k.text[start:k.ends[n]:k.ends[n]]
}

// number finds a key, or adds it. It looks at the bytes only of a long one.
func (k *keySet) number(code keyCode, long []byte) int {
	if 2*k.len() >= len(k.slots) {
		k.grow()
	}
	mask := uint32(len(k.slots) - 1)
	for i := code.slot(); ; i++ {
		slot := &k.slots[i&mask]
		if slot.key == 0 {
			k.add(code, long)
			*slot = keySlot{code, uint32(k.len())}
			return k.len() - 1
		}
		if slot.code == code && (!code.isLong() || bytes.Equal(k.at(int(slot.key-1)), long)) {
			return int(slot.key - 1)
		}
	}
}

func (k *keySet) add(code keyCode, long []byte) {
	if code.isLong() {
		k.text = append(k.text, long...)
	} else {
		end := len(k.text) + int(code>>56)
		k.text = binary.LittleEndian.AppendUint64(k.text, uint64(code))[:end]
	}
	k.ends = append(k.ends, len(k.text))
}

func (k *keySet) grow() {
	old := k.slots
	k.slots = make([]keySlot, max(2*len(old), 16))
	mask := uint32(len(k.slots) - 1)
	for _, slot := range old {
		if slot.key == 0 {
			continue
		}
		i := slot.code.slot()
		for k.slots[i&mask].key != 0 {
			i++
		}
		k.slots[i&mask] = slot
	}
}

// fetch reads from each cache line that a search for short or long keys needs. The sum means nothing.
func (k *keySet) fetch(long bool) (sum uint32) {
	for i := 0; i < len(k.slots); i += cacheLine / keySlotSize {
		sum += k.slots[i].key
	}
	if !long {
		return sum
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
