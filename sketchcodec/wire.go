package sketchcodec

import (
	"encoding/binary"
	"fmt"

	"github.com/lastseen-sql/lastseen/sketch"
)

type writer struct {
	data []byte
	err  error // set by an encoder that finds its sketch too large
}

func (w *writer) byte(b byte)      { w.data = append(w.data, b) }
func (w *writer) uvarint(n uint64) { w.data = binary.AppendUvarint(w.data, n) }
func (w *writer) varint(n int64)   { w.data = binary.AppendVarint(w.data, n) }

// reader consumes a body. It keeps its first fault and from then on reads
// zeros, so a decoder tests err only before it allocates, loops or divides.
type reader struct {
	data []byte
	err  error
}

func (r *reader) fail(err error) {
	if r.err == nil {
		r.data, r.err = nil, err
	}
}

// check records a fault unless ok, and reports whether the reader is still sound.
func (r *reader) check(ok bool, fault string) bool {
	if !ok && r.err == nil {
		r.fail(fmt.Errorf("%w: %s", ErrDamaged, fault))
	}
	return r.err == nil
}

// accept is check for an error from a constructor.
func (r *reader) accept(err error) bool { return r.check(err == nil, errorText(err)) }

func errorText(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}

// afford must precede an allocation whose size comes from the blob.
func (r *reader) afford(bytes int64) bool {
	if bytes > sketch.MaxSize {
		r.fail(errTooLarge)
	}
	return r.err == nil
}

const endsEarly = "it ends too soon"

// bytes returns the next n bytes of the blob itself, or nil after a fault.
func (r *reader) bytes(n int) []byte {
	if !r.check(n >= 0 && n <= len(r.data), endsEarly) {
		return nil
	}
	taken := r.data[:n:n]
	r.data = r.data[n:]
	return taken
}

func (r *reader) byte() byte {
	if b := r.bytes(1); b != nil {
		return b[0]
	}
	return 0
}

func (r *reader) uvarint() uint64 {
	value, n := binary.Uvarint(r.data)
	if !r.check(n == 1 || n > 1 && r.data[n-1] != 0, "a number is cut short or padded") {
		return 0
	}
	r.data = r.data[n:]
	return value
}

func (r *reader) varint() int64 {
	zigzag := r.uvarint()
	return int64(zigzag>>1) ^ -int64(zigzag&1)
}

// upTo reads a uvarint that may not exceed limit.
func (r *reader) upTo(limit int, what string) int {
	value := r.uvarint()
	if value > uint64(max(limit, 0)) {
		r.check(false, what+" is out of range")
		return 0
	}
	return int(value)
}
