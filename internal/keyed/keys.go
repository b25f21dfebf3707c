package keyed

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"math"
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

// Keys numbers stored keys from zero, and holds each once. They lie end to end
// in one slice, which takes a third of the memory of a map of strings and gives
// the collector nothing to do. The zero value is empty.
type Keys struct {
	data  []byte
	ends  []int
	slots []uint32 // open addressing: a key's number plus one
}

var seed = maphash.MakeSeed()

// Len is the number of keys.
func (k *Keys) Len() int { return len(k.ends) }

// At returns a key, which is valid until the next change.
func (k *Keys) At(id uint32) []byte {
	if id == 0 {
		return k.data[:k.ends[0]]
	}
	return k.data[k.ends[id-1]:k.ends[id]]
}

// Intern returns the number of a key, which it copies if it is new.
func (k *Keys) Intern(key []byte) uint32 {
	if 3*len(k.ends) >= 2*len(k.slots) {
		k.slots = make([]uint32, max(4, 2*len(k.slots)))
		k.index()
	}
	slot := k.slot(key)
	if *slot == 0 {
		k.data = append(k.data, key...)
		k.ends = append(k.ends, len(k.data))
		*slot = uint32(len(k.ends))
	}
	return *slot - 1
}

func (k *Keys) slot(key []byte) *uint32 {
	mask := uint64(len(k.slots) - 1)
	i := maphash.Bytes(seed, key) & mask
	for k.slots[i] != 0 && !bytes.Equal(k.At(k.slots[i]-1), key) {
		i = (i + 1) & mask
	}
	return &k.slots[i]
}

func (k *Keys) index() {
	for id := range uint32(len(k.ends)) {
		*k.slot(k.At(id)) = id + 1
	}
}

// retain drops the keys that no entry carries, and renumbers the rest.
func (k *Keys) retain(entries []Entry) {
	renumbered := k.slots[:len(k.ends)] // they are rebuilt below
	clear(k.slots)
	for i := range entries {
		renumbered[entries[i].Payload] = 1
	}
	data, ends, from := k.data[:0], k.ends[:0], 0
	for id, end := range k.ends {
		if renumbered[id] != 0 {
			renumbered[id] = uint32(len(ends))
			data = append(data, k.data[from:end]...)
			ends = append(ends, len(data))
		}
		from = end
	}
	for i := range entries {
		entries[i].Payload = renumbered[entries[i].Payload]
	}
	k.data, k.ends = data, ends
	clear(renumbered)
	k.index()
}

func (k *Keys) used() int { return len(k.data) + 8*len(k.ends) }

func (k *Keys) size() int { return cap(k.data) + 8*cap(k.ends) + 4*len(k.slots) }

func (k *Keys) clone() Keys {
	return Keys{data: slices.Clone(k.data), ends: slices.Clone(k.ends), slots: slices.Clone(k.slots)}
}
