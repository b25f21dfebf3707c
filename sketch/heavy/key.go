package heavy

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"math"

	"github.com/lastseen-sql/lastseen/internal/algo/heavy"
)

// KeyType says which field of a [Key] holds its value.
type KeyType uint8

// The types of keys.
const (
	IntKey   = KeyType(heavy.TagInt)
	FloatKey = KeyType(heavy.TagFloat)
	TextKey  = KeyType(heavy.TagText)
	BlobKey  = KeyType(heavy.TagBlob)
)

// Key is what items are counted by. Keys are equal as in SQL's GROUP BY: 42 and
// 42.0 are one key, which comes back as an integer, and the text "42" is another.
// The zero value is the integer 0.
type Key struct {
	Type  KeyType
	Int   int64
	Float float64 // finite
	Bytes []byte  // of a text or a blob
}

func (k *Key) appendStored(to []byte) ([]byte, error) {
	switch {
	case k.Type == IntKey:
		return binary.AppendVarint(append(to, heavy.TagInt), k.Int), nil
	case k.Type == TextKey || k.Type == BlobKey:
		return append(append(to, byte(k.Type)), k.Bytes...), nil
	case k.Type != FloatKey:
		return nil, fmt.Errorf("key type %d is not one of the KeyType constants", k.Type)
	case math.IsNaN(k.Float) || math.IsInf(k.Float, 0):
		return nil, fmt.Errorf("key %v is not a finite number: cast it to text, or leave its row out", k.Float)
	case heavy.IsInt(k.Float):
		return binary.AppendVarint(append(to, heavy.TagInt), int64(k.Float)), nil
	}
	return binary.LittleEndian.AppendUint64(append(to, heavy.TagFloat), math.Float64bits(k.Float)), nil
}

// parseKey shares the bytes of a valid stored key.
func parseKey(stored []byte) Key {
	k := Key{Type: KeyType(stored[0])}
	switch value := stored[1:]; k.Type {
	case IntKey:
		k.Int, _ = binary.Varint(value)
	case FloatKey:
		k.Float = math.Float64frombits(binary.LittleEndian.Uint64(value))
	default:
		k.Bytes = value
	}
	return k
}

// compareKeys orders parsed keys as SQLite does: numbers, then text, then blobs.
func compareKeys(a, b *Key) int {
	if a.Type > FloatKey || b.Type > FloatKey {
		return cmp.Or(cmp.Compare(a.Type, b.Type), bytes.Compare(a.Bytes, b.Bytes))
	}
	// The field that a number does not use is zero. Only large integers round to
	// equal floats, and the one float that they can round to, 2⁶³, is above them.
	return cmp.Or(cmp.Compare(float64(a.Int)+a.Float, float64(b.Int)+b.Float), cmp.Compare(a.Type, b.Type), cmp.Compare(a.Int, b.Int))
}
