package sqlitesource

import (
	"encoding/binary"
	"fmt"
	"math"
	"time"

	"github.com/lastseen-sql/lastseen/internal/load"
	"github.com/lastseen-sql/lastseen/internal/postgres/pgwire"
)

// A key has a class for each column, followed by its value, and then any bucket.
// Keys are equal when GROUP BY takes the values as equal, collations aside. The
// classes are bits, so that those of a column add up.
const (
	classNull = 0
	classInt  = 1 << iota
	classFloat
	classText
	classBlob
	// hasWideInt is noted for a column with an integer that a float cannot hold.
	hasWideInt
)

type keyCoder struct {
	names []string
	seen  []byte // the classes of each column
	key   []byte
}

func newKeyCoder(names []string) keyCoder {
	return keyCoder{names: names, seen: make([]byte, len(names))}
}

// encode returns a key that is valid until the next call.
func (c *keyCoder) encode(values []any) []byte {
	c.key = c.key[:0]
	for i, value := range values {
		switch value := value.(type) {
		case nil:
			c.key = append(c.key, classNull)
		case int64:
			c.seen[i] |= classInt
			if value > 1<<53 || value < -1<<53 {
				c.seen[i] |= hasWideInt
			}
			c.addNumber(classInt, value)
		case float64:
			c.seen[i] |= classFloat
			if value == math.Trunc(value) && math.Abs(value) < 1<<63 {
				c.addNumber(classInt, int64(value))
			} else {
				c.addNumber(classFloat, int64(math.Float64bits(value)))
			}
		case string:
			c.seen[i] |= classText
			c.key = append(binary.AppendUvarint(append(c.key, classText), uint64(len(value))), value...)
		case []byte:
			c.seen[i] |= classBlob
			c.key = append(binary.AppendUvarint(append(c.key, classBlob), uint64(len(value))), value...)
		}
	}
	return c.key
}

func (c *keyCoder) addNumber(class byte, n int64) {
	c.key = binary.BigEndian.AppendUint64(append(c.key, class), uint64(n)^1<<63)
}

func (c *keyCoder) addLabel(label int64) []byte {
	c.addNumber(classInt, label)
	return c.key
}

// settle gives each column one kind. Where numbers and text mix that is text, so 5 and '5' become one group.
func (c *keyCoder) settle(run *load.Run) (keys load.Keys, err error) {
	found := load.Untyped(c.names)
	for i, seen := range c.seen {
		switch {
		case seen == classNull:
		case seen == classBlob:
			found[i].Kind = pgwire.Bytes
		case seen&classBlob != 0:
			return keys, fmt.Errorf("column %s holds both blobs and other values: in a query, select CAST(%[1]s AS TEXT) AS %[1]s", pgwire.Quote(c.names[i]))
		case seen&classText != 0 || seen&hasWideInt != 0 && (seen&classFloat != 0 || run.StoredKind(i) == pgwire.Float64):
			found[i].Kind = pgwire.Text
			keys.Repeats = keys.Repeats || seen != classText
		case seen&classFloat != 0:
			found[i].Kind = pgwire.Float64
		default:
			found[i].Kind = pgwire.Int64
		}
	}
	columns, err := run.SettleKey(found)
	keys.Columns, keys.Values = columns, func(key []byte) ([]any, error) { return decodeKey(key, columns), nil }
	return keys, err
}

func decodeKey(key []byte, columns []pgwire.Column) []any {
	values := make([]any, len(columns), len(columns)+1)
	for i, column := range columns {
		class := key[0]
		key = key[1:]
		switch class {
		case classInt, classFloat:
			values[i] = decodeNumber(class, int64(binary.BigEndian.Uint64(key)^1<<63), column.Kind)
			key = key[8:]
		case classText, classBlob:
			size, start := binary.Uvarint(key)
			data := key[start:][:size]
			values[i], key = data, key[start:][size:]
			if class == classText {
				values[i] = string(data)
			}
		}
	}
	return values
}

func decodeNumber(class byte, n int64, kind pgwire.Kind) any {
	var number any = n
	if class == classFloat {
		number = math.Float64frombits(uint64(n))
	}
	switch {
	case kind.IsTime():
		return time.UnixMicro(n).UTC()
	case kind == pgwire.Text:
		return spell(number)
	case kind == pgwire.Float64 && class == classInt:
		return float64(n)
	}
	return number
}
