package heavy

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"math"
	"math/bits"
	"slices"
)

// A stored key is one of these tags and then its value.
const (
	TagInt   byte = iota // a zigzag varint
	TagFloat             // 8 bytes, little-endian: finite, and not an int64
	TagText
	TagBlob
)

// IsInt reports whether a number has to be stored as an integer.
func IsInt(x float64) bool { return x == math.Trunc(x) && x >= math.MinInt64 && x < -math.MinInt64 }

// Valid reports whether key is the one stored form of some key.
func Valid(key []byte) bool {
	if len(key) == 0 {
		return false
	}
	switch value := key[1:]; key[0] {
	case TagInt:
		n, _ := binary.Varint(value)
		return bytes.Equal(value, binary.AppendVarint(make([]byte, 0, binary.MaxVarintLen64), n))
	case TagFloat:
		if len(value) != 8 {
			return false
		}
		x := math.Float64frombits(binary.LittleEndian.Uint64(value))
		return !math.IsNaN(x) && !math.IsInf(x, 0) && !IsInt(x)
	}
	return key[0] <= TagBlob
}

// Keys numbers stored keys from zero. They lie end to end in one slice, which
// gives the collector nothing to do. The zero value is empty.
//
// A key may be there more than once. Most rows are soon dominated, and looking
// each one's key up would triple the cost of a row.
type Keys struct {
	data []byte
	ends []int
}

// Len is the number of keys.
func (k *Keys) Len() int { return len(k.ends) }

// At returns a key, which is valid until the next change.
func (k *Keys) At(id uint32) []byte {
	if id == 0 {
		return k.data[:k.ends[0]]
	}
	return k.data[k.ends[id-1]:k.ends[id]]
}

// Append copies a key, and returns its number.
func (k *Keys) Append(key []byte) uint32 {
	k.data = append(k.data, key...)
	k.ends = append(k.ends, len(k.data))
	return uint32(len(k.ends) - 1)
}

var seed = maphash.MakeSeed()

// intern is Append unless the key is in slots, an open-addressing table of
// numbers plus one.
func (k *Keys) intern(key []byte, slots []uint32) uint32 {
	mask := uint64(len(slots) - 1)
	i := maphash.Bytes(seed, key) & mask
	for slots[i] != 0 && !bytes.Equal(k.At(slots[i]-1), key) {
		i = (i + 1) & mask
	}
	if slots[i] == 0 {
		slots[i] = k.Append(key) + 1
	}
	return slots[i] - 1
}

// retain drops the keys that no entry carries, and renumbers the rest in place.
// With join it also leaves each key once.
func (k *Keys) retain(entries []Entry, join bool) {
	renumbered := make([]uint32, len(k.ends))
	for i := range entries {
		renumbered[entries[i].Payload] = 1
	}
	var slots []uint32
	if join {
		slots = make([]uint32, 2<<bits.Len(uint(min(len(entries), len(k.ends)))))
	}
	old, from := *k, 0
	k.data, k.ends = k.data[:0], k.ends[:0]
	for id, end := range old.ends {
		switch key := old.data[from:end]; {
		case renumbered[id] == 0:
		case join:
			renumbered[id] = k.intern(key, slots)
		default:
			renumbered[id] = k.Append(key)
		}
		from = end
	}
	for i := range entries {
		entries[i].Payload = renumbered[entries[i].Payload]
	}
}

func (k *Keys) used() int { return len(k.data) + 8*len(k.ends) }

func (k *Keys) size() int { return cap(k.data) + 8*cap(k.ends) }

func (k *Keys) clone() Keys { return Keys{data: slices.Clone(k.data), ends: slices.Clone(k.ends)} }
