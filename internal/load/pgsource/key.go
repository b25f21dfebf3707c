package pgsource

import (
	"bytes"
	"encoding/binary"
	"math"
	"time"

	"github.com/lastseen-sql/lastseen/internal/postgres/pgwire"
)

// A key holds a group's columns, and then its bucket, as bytes that are equal
// when SQL takes the values as equal. Each part is keyNull, or keyValue and the
// value. Integers, times and text sort as their values do, so the target's
// index is filled from left to right.
const (
	keyNull  = 0
	keyValue = 1
)

// appendKeyField adds a field to a key. It reports false for NaN, infinity and
// times that SQLite has no value for.
func appendKeyField(key []byte, kind pgwire.Kind, field []byte, scratch *[]byte) (_ []byte, ok bool) {
	if field == nil {
		return append(key, keyNull), true
	}
	switch kind {
	case pgwire.Int16, pgwire.Int32, pgwire.Int64, pgwire.Bool:
		return appendKeyInt(key, pgwire.Int(field)), true
	case pgwire.Date, pgwire.Timestamp, pgwire.TimestampTZ:
		micros := pgwire.Micros(field)
		return appendKeyInt(key, micros), onClock(micros)
	case pgwire.Float32, pgwire.Float64:
		x := pgwire.Float(field) + 0 // turns -0 into 0
		return appendKeyInt(key, int64(math.Float64bits(x))), isFinite(x)
	case pgwire.Bytes:
		return append(binary.AppendUvarint(append(key, keyValue), uint64(len(field))), field...), true
	}
	// Text in Postgres never holds a zero byte.
	key = append(append(append(key, keyValue), kind.Text(field, scratch)...), 0)
	return key, kind != pgwire.Numeric || pgwire.IsFiniteNumeric(field)
}

func appendKeyInt(key []byte, n int64) []byte {
	return binary.BigEndian.AppendUint64(append(key, keyValue), uint64(n)^1<<63)
}

// keyValues turns a key back into values to bind, with room for the sketch after them.
func keyValues(key []byte, columns []pgwire.Column) []any {
	values := make([]any, len(columns), len(columns)+1)
	takeInt := func() int64 {
		n := int64(binary.BigEndian.Uint64(key) ^ 1<<63)
		key = key[8:]
		return n
	}
	for i, column := range columns {
		tag := key[0]
		key = key[1:]
		if tag == keyNull {
			continue
		}
		switch column.Kind {
		case pgwire.Int16, pgwire.Int32, pgwire.Int64:
			values[i] = takeInt()
		case pgwire.Bool:
			values[i] = takeInt() != 0
		case pgwire.Date, pgwire.Timestamp, pgwire.TimestampTZ:
			values[i] = time.UnixMicro(takeInt()).UTC()
		case pgwire.Float32, pgwire.Float64:
			values[i] = math.Float64frombits(uint64(takeInt()))
		case pgwire.Bytes:
			size, n := binary.Uvarint(key)
			values[i], key = key[n:n+int(size)], key[n+int(size):]
		default:
			end := bytes.IndexByte(key, 0)
			values[i], key = string(key[:end]), key[end+1:]
		}
	}
	return values
}
