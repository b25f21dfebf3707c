package parquet

import (
	"encoding/binary"
	"runtime"

	"github.com/parquet-go/bitpack/unsafecast"
	spec "github.com/parquet-go/parquet-go/format"

	"github.com/lastseen-sql/lastseen/internal/batch"
)

// These processors are little-endian, and load a word from any address.
const readsWordsInPlace = runtime.GOARCH == "amd64" || runtime.GOARCH == "arm64"

// A valueDecoder turns a page's bytes into a column, and keeps its memory for the next.
type valueDecoder struct {
	spreads   bool // the caller will move the values apart, to make room for NULLs
	ints      []int64
	spans     []batch.Span
	rebuilt   []byte // values that do not lie whole in the page
	converted batch.Column
}

// decode reads count values. They may point into data, and hold until the next call.
func (d *valueDecoder) decode(t *valueType, encoding spec.Encoding, data []byte, count int) (column batch.Column, err error) {
	if count > 0 && encoding == spec.ByteStreamSplit && t.width > 0 {
		if data, err = d.joinStreams(data, count, t.width); err != nil {
			return column, err
		}
		encoding = spec.Plain
	}
	switch {
	case t.storesBytes():
		d.spans = resize(d.spans, count)
		column.Spans = d.spans
		if count > 0 {
			column.Data, err = d.decodeBytes(t, encoding, data)
		}
	case readsWordsInPlace && !d.spreads && encoding == spec.Plain && t.width == 8 && len(data) >= 8*count:
		// Not copying these saves a tenth of the time of a count.
		column.Kind, column.Ints = batch.Int, unsafecast.Slice[int64](data)[:count:count]
	default:
		d.ints = resize(d.ints, count)
		column.Kind, column.Ints = batch.Int, d.ints
		if count > 0 {
			err = d.decodeNumbers(t, encoding, data)
		}
	}
	if err != nil || t.convert == nil {
		column.Kind = t.kind
		return column, err
	}
	d.converted.Reset(t.kind)
	t.convert(&d.converted, &column)
	return d.converted, nil
}

// joinStreams undoes BYTE_STREAM_SPLIT, which stores all first bytes, then all second ones.
func (d *valueDecoder) joinStreams(data []byte, count, width int) ([]byte, error) {
	if int64(len(data)) != int64(count)*int64(width) {
		return nil, errCutShort
	}
	d.rebuilt = resize(d.rebuilt, len(data))
	for stream := range width {
		for i, b := range data[stream*count:][:count] {
			d.rebuilt[i*width+stream] = b
		}
	}
	return d.rebuilt, nil
}

func (d *valueDecoder) decodeNumbers(t *valueType, encoding spec.Encoding, data []byte) error {
	switch {
	case encoding == spec.Plain && t.physical == spec.Boolean:
		return unpack(d.ints, data, 1)
	case encoding == spec.RLE && t.physical == spec.Boolean:
		runs, _, err := cutSized(data)
		if err != nil {
			return err
		}
		return decodeRuns(d.ints, runs, 1)
	case encoding == spec.Plain:
		return decodePlainNumbers(d.ints, data, t.width)
	case encoding == spec.DeltaBinaryPacked && (t.physical == spec.Int32 || t.physical == spec.Int64):
		_, err := decodeDeltas(d.ints, data)
		if t.physical == spec.Int32 { // its sums wrap around at 32 bits
			for i, n := range d.ints {
				d.ints[i] = int64(int32(n))
			}
		}
		return err
	}
	return unsupportedEncoding(encoding, t)
}

func decodePlainNumbers(into []int64, data []byte, width int) error {
	if len(data) < len(into)*width {
		return errCutShort
	}
	if width == 4 {
		for i := range into {
			into[i] = int64(int32(binary.LittleEndian.Uint32(data[4*i:])))
		}
		return nil
	}
	for i := range into {
		into[i] = int64(binary.LittleEndian.Uint64(data[8*i:]))
	}
	return nil
}

// decodeBytes sets d.spans, and returns what they point into.
func (d *valueDecoder) decodeBytes(t *valueType, encoding spec.Encoding, data []byte) ([]byte, error) {
	switch {
	case encoding == spec.Plain && t.width > 0:
		if len(data)/t.width < len(d.spans) {
			return nil, errCutShort
		}
		for i := range d.spans {
			d.spans[i] = batch.Span{Start: uint32(i * t.width), End: uint32((i + 1) * t.width)}
		}
		return data, nil
	case encoding == spec.Plain:
		return data, findSized(d.spans, data)
	case encoding == spec.DeltaLengthByteArray && t.width == 0:
		d.ints = resize(d.ints, len(d.spans))
		return findAfterLengths(d.spans, d.ints, data)
	case encoding == spec.DeltaByteArray:
		return d.joinPrefixes(data, t.width)
	}
	return nil, unsupportedEncoding(encoding, t)
}

// findSized finds values that each follow their four-byte length.
func findSized(spans []batch.Span, data []byte) error {
	end := uint64(0)
	for i := range spans {
		start := end + 4
		if start > uint64(len(data)) {
			return errCutShort
		}
		end = start + uint64(binary.LittleEndian.Uint32(data[end:start]))
		spans[i] = batch.Span{Start: uint32(start), End: uint32(end)}
	}
	if end > uint64(len(data)) {
		return errCutShort
	}
	return nil
}

// findAfterLengths reads DELTA_LENGTH_BYTE_ARRAY: all the lengths, then all the values.
func findAfterLengths(spans []batch.Span, lengths []int64, data []byte) ([]byte, error) {
	data, err := decodeDeltas(lengths, data)
	if err != nil {
		return nil, err
	}
	end := uint32(0)
	for i, length := range lengths {
		if uint32(length) > uint32(len(data))-end {
			return nil, errCutShort
		}
		spans[i] = batch.Span{Start: end, End: end + uint32(length)}
		end += uint32(length)
	}
	return data, nil
}

// joinPrefixes reads DELTA_BYTE_ARRAY: how much each value shares with the one before, then the rest of each.
func (d *valueDecoder) joinPrefixes(data []byte, width int) ([]byte, error) {
	d.ints = resize(d.ints, 2*len(d.spans))
	shared, lengths := d.ints[:len(d.spans)], d.ints[len(d.spans):]
	data, err := decodeDeltas(shared, data)
	if err == nil {
		data, err = findAfterLengths(d.spans, lengths, data)
	}
	if err != nil {
		return nil, err
	}
	d.rebuilt = d.rebuilt[:0]
	var previous []byte
	for i, suffix := range d.spans {
		start, prefix := len(d.rebuilt), uint32(shared[i])
		if prefix > uint32(len(previous)) || width > 0 && int(prefix+suffix.End-suffix.Start) != width {
			return nil, damaged("a value has a wrong length")
		}
		d.rebuilt = append(append(d.rebuilt, previous[:prefix]...), data[suffix.Start:suffix.End]...)
		if len(d.rebuilt) > maxPageBytes {
			return nil, pageTooLarge(len(d.rebuilt), len(d.spans))
		}
		previous, d.spans[i] = d.rebuilt[start:], batch.Span{Start: uint32(start), End: uint32(len(d.rebuilt))}
	}
	return d.rebuilt, nil
}

func unsupportedEncoding(encoding spec.Encoding, t *valueType) error {
	if encoding < 0 || encoding > spec.ByteStreamSplit {
		return unsupported("encoding %d", encoding)
	}
	return unsupported("the encoding %v for %v", encoding, t.physical)
}
