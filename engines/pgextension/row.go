//go:build postgres_extension

package main

// #include "bridge.h"
import "C"

import (
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"
	"unsafe"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/sqlfuncs"
)

const (
	day = 86_400 * clock.Second
	// postgresEpoch is 2000-01-01.
	postgresEpoch = 10_957 * day
)

// row turns the values of a request into arguments, by the loader's rules.
type row struct {
	function *sqlfuncs.Function
	bytes    []byte           // the shim's
	args     []sqlfuncs.Value // the row's, then the constants
	// scratch has the text of dates and UUIDs: the constants', then the row's.
	scratch         []byte
	constantScratch int
}

func values(first *C.lastseen_value, count C.int) []C.lastseen_value {
	return unsafe.Slice(first, count)
}

// start reads the constants of a request.
func (r *row) start(request *C.lastseen_request, function *sqlfuncs.Function) error {
	r.function, r.scratch = function, r.scratch[:0]
	r.bytes = unsafe.Slice((*byte)(unsafe.Pointer(request.bytes)), request.byte_count)
	count := int(request.width + request.constant_count)
	r.args = slices.Grow(r.args[:0], count)[:count]
	err := r.fill(int(request.width), values(request.constants, request.constant_count))
	r.constantScratch = len(r.scratch)
	return err
}

// read views a row in place, until the request is served or read is called again.
func (r *row) read(values []C.lastseen_value) ([]sqlfuncs.Value, error) {
	r.scratch = r.scratch[:r.constantScratch]
	return r.args, r.fill(0, values)
}

// finish lets go of the shim's memory, which Postgres may free and Go then map again.
func (r *row) finish() {
	r.bytes = nil
	clear(r.args)
}

func (r *row) fill(first int, values []C.lastseen_value) error {
	for i := range values {
		v, arg := &values[i], &r.args[first+i]
		switch v.kind {
		case C.LASTSEEN_NULL:
			*arg = sqlfuncs.Null()
		case C.LASTSEEN_INTEGER:
			*arg = sqlfuncs.Int(int64(v.number))
		case C.LASTSEEN_REAL:
			*arg = sqlfuncs.Float32(float32(math.Float64frombits(uint64(v.number))))
		case C.LASTSEEN_DOUBLE:
			*arg = sqlfuncs.Float(math.Float64frombits(uint64(v.number)))
		case C.LASTSEEN_TEXT:
			*arg = sqlfuncs.Text(r.data(v))
		case C.LASTSEEN_BYTES:
			*arg = sqlfuncs.Blob(r.data(v))
		case C.LASTSEEN_NUMERIC:
			*arg = numeric(string(r.data(v)))
		case C.LASTSEEN_UUID:
			*arg = sqlfuncs.Text(r.uuidText(v))
		case C.LASTSEEN_DATE, C.LASTSEEN_TIMESTAMP:
			micros, ok := instant(v)
			if !ok {
				return &sqlError{datetimeFieldOverflow, fmt.Sprintf("%s: argument %d is infinite, or outside the years 0000 to 9999: "+
					"leave out its row, or for a since leave out the argument", r.function.Name(), first+i+1)}
			}
			*arg = sqlfuncs.Text(r.timeText(micros, v.kind == C.LASTSEEN_DATE))
		}
	}
	return nil
}

func (r *row) data(v *C.lastseen_value) []byte { return r.bytes[v.number:][:v.size:v.size] }

func numeric(text string) sqlfuncs.Value {
	if text == "NaN" || text == "Infinity" || text == "-Infinity" {
		x, _ := strconv.ParseFloat(text, 64)
		return sqlfuncs.Float(x)
	}
	return sqlfuncs.Decimal(text)
}

// instant reports false unless v is a date or a timestamp that is on the clock.
func instant(v *C.lastseen_value) (micros int64, ok bool) {
	const least, most = clock.Min - postgresEpoch, clock.Max - postgresEpoch
	n := int64(v.number)
	if v.kind == C.LASTSEEN_TIMESTAMP {
		return n + postgresEpoch, n >= least && n <= most
	}
	return n*day + postgresEpoch, v.kind == C.LASTSEEN_DATE && n >= least/day && n <= most/day
}

func (r *row) timeText(micros int64, isDate bool) []byte {
	start := len(r.scratch)
	r.scratch = clock.AppendSQL(r.scratch, micros)
	if isDate {
		r.scratch = r.scratch[:start+len(time.DateOnly)]
	}
	return r.scratch[start:]
}

func (r *row) uuidText(v *C.lastseen_value) []byte {
	start := len(r.scratch)
	r.scratch = appendUUID(r.scratch, r.data(v))
	return r.scratch[start:]
}

func appendUUID(text, id []byte) []byte {
	for _, field := range [...][]byte{id[:4], id[4:6], id[6:8], id[8:10]} {
		text = append(hex.AppendEncode(text, field), '-')
	}
	return hex.AppendEncode(text, id[10:])
}
