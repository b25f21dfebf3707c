package parquet

import (
	"fmt"
	"slices"
	"time"

	spec "github.com/parquet-go/parquet-go/format"

	"github.com/lastseen-sql/lastseen/internal/batch"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

const maxVariantDepth = 1000

// The low two bits of a value's first byte.
const (
	_ = iota // a primitive
	variantShortString
	variantObject
	variantArray
)

// variantNumbers are the primitives that are stored as a page's plain values are, by their ids.
var variantNumbers = map[byte]valueType{
	5:  {physical: spec.Int32, width: 4, kind: batch.Int},
	6:  {physical: spec.Int64, width: 8, kind: batch.Int},
	7:  {physical: spec.Double, width: 8, kind: batch.Float, convert: fromFloat64},
	11: {physical: spec.Int32, width: 4, kind: batch.Date},
	12: {physical: spec.Int64, width: 8, kind: batch.Time},
	13: {physical: spec.Int64, width: 8, kind: batch.LocalTime},
	14: {physical: spec.Float, width: 4, kind: batch.Float, convert: fromFloat32},
	17: {physical: spec.Int64, width: 8, convert: spellTimesOfDay(time.Microsecond)},
	18: {physical: spec.Int64, width: 8, kind: batch.Time, convert: toMicros(time.Nanosecond)},
	19: {physical: spec.Int64, width: 8, kind: batch.LocalTime, convert: toMicros(time.Nanosecond)},
	20: {physical: spec.FixedLenByteArray, width: 16, convert: spellEach(appendUUID)},
}

// A variantDecoder makes JSON of the binary encoding. After an error it writes nothing of meaning.
type variantDecoder struct {
	metadata []byte
	numbers  valueDecoder
	// work is bounded, since the members of a damaged object can share their bytes.
	work int
	err  error
}

func (d *variantDecoder) fail(err error) {
	if d.err == nil {
		d.err = err
	}
}

// cut returns size bytes from an offset, or none after an error.
func (d *variantDecoder) cut(data []byte, offset, size int) []byte {
	if offset < 0 || size < 0 || size > len(data)-offset {
		d.fail(damaged("a variant ends early"))
		return nil
	}
	return data[offset : offset+size]
}

func (d *variantDecoder) number(data []byte, offset, size int) int {
	return int(littleEndian(d.cut(data, offset, size)))
}

func (d *variantDecoder) from(data []byte, offset int) []byte {
	return d.cut(data, offset, len(data)-offset)
}

func (d *variantDecoder) key(id int) string {
	header := d.number(d.metadata, 0, 1)
	if header&15 != 1 {
		d.fail(unsupported("variant version %d", header&15))
	}
	size := header>>6 + 1
	count := d.number(d.metadata, 1, size)
	if id >= count {
		d.fail(damaged("a variant's key has no name"))
	}
	start, end := d.number(d.metadata, 1+size*(id+1), size), d.number(d.metadata, 1+size*(id+2), size)
	return string(d.cut(d.metadata, 1+size*(count+2)+start, end-start))
}

func (d *variantDecoder) appendValue(text, data []byte, depth int) []byte {
	header, before := d.number(data, 0, 1), len(text)
	if depth > maxVariantDepth || d.work > format.MaxRowBytes {
		d.fail(fmt.Errorf("a variant is over the limit of %d levels or %d MiB", maxVariantDepth, format.MaxRowBytes>>20))
	}
	switch {
	case d.err != nil:
	case header&3 == variantObject:
		d.work++
		return appendObject(text, d.members(data, depth))
	case header&3 == variantArray:
		d.work++
		return d.appendArray(text, data, depth)
	case header&3 == variantShortString:
		text = appendJSONString(text, d.cut(data, 1, header>>2))
	default:
		text = d.appendPrimitive(text, byte(header>>2), data[1:])
	}
	d.work += len(text) - before
	return text
}

// members reads a count, the keys' ids, the values' offsets and then the values.
func (d *variantDecoder) members(data []byte, depth int) (members []member) {
	header := int(data[0] >> 2)
	offsetSize, idSize, countSize := header&3+1, header>>2&3+1, 1+3*(header>>4&1)
	count := d.number(data, 1, countSize)
	offsets := 1 + countSize + count*idSize
	values := d.from(data, offsets+(count+1)*offsetSize)
	for i := 0; i < count && d.err == nil; i++ {
		key, value := d.key(d.number(data, 1+countSize+i*idSize, idSize)), d.from(values, d.number(data, offsets+i*offsetSize, offsetSize))
		d.work += len(key)
		members = append(members, member{key, d.appendValue(nil, value, depth+1)})
	}
	return members
}

func (d *variantDecoder) appendArray(text, data []byte, depth int) []byte {
	header := int(data[0] >> 2)
	offsetSize, countSize := header&3+1, 1+3*(header>>2&1)
	count := d.number(data, 1, countSize)
	values := d.from(data, 1+countSize+(count+1)*offsetSize)
	text = append(text, '[')
	for i := 0; i < count && d.err == nil; i++ {
		if i > 0 {
			text = append(text, ',')
		}
		text = d.appendValue(text, d.from(values, d.number(data, 1+countSize+i*offsetSize, offsetSize)), depth+1)
	}
	return append(text, ']')
}

func (d *variantDecoder) appendPrimitive(text []byte, id byte, data []byte) []byte {
	switch id {
	case 0, 1, 2:
		return append(text, [...]string{"null", "true", "false"}[id]...)
	case 3, 4: // integers of one and two bytes
		return appendLittleEndian(text, d.cut(data, 0, int(id)-2))
	case 8, 9, 10: // decimals of 4, 8 and 16 bytes, after their scale
		return appendScaled(text, appendLittleEndian(nil, d.cut(data, 1, 4<<(id-8))), d.number(data, 0, 1))
	case 15, 16: // bytes and text
		return appendJSONString(text, d.cut(data, 4, d.number(data, 0, 4)))
	}
	values, known := variantNumbers[id]
	if !known {
		d.fail(unsupported("variant type %d", id))
		return text
	}
	column, err := d.numbers.decode(&values, spec.Plain, data, 1)
	if err != nil {
		d.fail(err)
		return text
	}
	return appendJSON(text, &column, 0)
}

func appendLittleEndian(digits, b []byte) []byte {
	b = slices.Clone(b)
	slices.Reverse(b)
	return appendBigEndian(digits, b)
}
