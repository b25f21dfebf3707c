// Package sketchcodec turns sketches into blobs and back. FORMAT.md describes
// the bytes.
//
// Each state of a sketch has one encoding, so equal data gives equal blobs and
// a blob that decodes encodes to itself. Decoding always validates.
package sketchcodec

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"

	"github.com/lastseen-sql/lastseen/sketch"
)

// Version is the format version that Encode writes.
const Version = 1

// Decode wraps one of these errors, or [sketch.ErrTooLarge].
var (
	ErrNotSketch = errors.New("not a sketch")
	ErrNewer     = errors.New("the sketch was written by a newer version of lastseen")
	ErrDamaged   = errors.New("the sketch is damaged")
)

const (
	magic       = "\x89LSN"
	checksumLen = 4
	// The version and the method code follow the magic.
	headerLen = len(magic) + 2
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// codec is the body of one method's blob. Each method registers its own, from
// its own file.
type codec struct {
	// code is stored: the kind in the high four bits, the method in the low four.
	code   byte
	kind   sketch.Kind
	method string
	encode func(w *writer, s sketch.Sketch)
	// decode reports faults through r, and may then return anything.
	decode func(r *reader) sketch.Sketch
}

var codecs = map[byte]codec{}

func register(c codec) { codecs[c.code] = c }

// Encode returns the blob of a sketch. It folds in the sketch's buffered rows,
// so it needs the same exclusive access as Add.
func Encode(s sketch.Sketch) ([]byte, error) { return Append(nil, s) }

// Append is [Encode] into the caller's buffer.
func Append(buffer []byte, s sketch.Sketch) ([]byte, error) {
	if s == nil {
		return buffer, errors.New("cannot encode a nil sketch")
	}
	for _, c := range codecs {
		if c.kind != s.Kind() || c.method != s.Method() {
			continue
		}
		w := writer{data: append(append(buffer, magic...), Version, c.code)}
		if c.encode(&w, s); w.err != nil {
			return buffer, w.err
		}
		// Checked last, because encoding applies the horizon and may shrink the sketch.
		if s.Size() > sketch.MaxSize {
			return buffer, errTooLarge
		}
		return binary.LittleEndian.AppendUint32(w.data, crc32.Checksum(w.data[len(buffer):], castagnoli)), nil
	}
	return buffer, fmt.Errorf("kind %s, method %s has no encoding", s.Kind(), s.Method())
}

var errTooLarge = fmt.Errorf("%w: raise eps, lower exact, or set a horizon", sketch.ErrTooLarge)

// Decode returns the sketch in a blob, and keeps no reference to the blob.
func Decode(blob []byte) (sketch.Sketch, error) {
	c, r, err := open(blob)
	if err != nil {
		return nil, err
	}
	s := c.decode(r)
	if r.check(len(r.data) == 0, "bytes follow its end"); r.err != nil {
		return nil, r.err
	}
	return s, nil
}

// open checks the frame of a blob, and returns its codec and a reader of its body.
func open(blob []byte) (codec, *reader, error) {
	if !bytes.HasPrefix(blob, []byte(magic)) {
		return codec{}, nil, fmt.Errorf("%w: its %d bytes do not start as a lastseen blob does", ErrNotSketch, len(blob))
	}
	if len(blob) < headerLen+checksumLen {
		return codec{}, nil, fmt.Errorf("%w: it is truncated to %d bytes", ErrDamaged, len(blob))
	}
	// The checksum comes first: every version ends with it, and without it a
	// flipped bit in the version would send the user looking for an upgrade.
	end := len(blob) - checksumLen
	if crc32.Checksum(blob[:end], castagnoli) != binary.LittleEndian.Uint32(blob[end:]) {
		return codec{}, nil, fmt.Errorf("%w: its checksum is wrong, so it was truncated or altered", ErrDamaged)
	}
	version, code := blob[len(magic)], blob[len(magic)+1]
	c, known := codecs[code]
	switch {
	case version == 0:
		return codec{}, nil, fmt.Errorf("%w: there is no format 0", ErrDamaged)
	case version > Version:
		return codec{}, nil, fmt.Errorf("%w: it has format %d and this one reads up to %d; upgrade", ErrNewer, version, Version)
	case !known:
		return codec{}, nil, fmt.Errorf("%w: method code %#02x is unknown here; upgrade", ErrNewer, code)
	}
	return c, &reader{data: blob[headerLen:end]}, nil
}
