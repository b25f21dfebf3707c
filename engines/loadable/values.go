//go:build sqlite_extension

package main

// #include "bridge.h"
import "C"

import (
	"unsafe"

	"github.com/lastseen-sql/lastseen/sqlfuncs"
)

// read views a row in place, until the call from C returns or read is called again.
func (c *connection) read(row []C.lastseen_value) []sqlfuncs.Value {
	if len(row) > len(c.args) {
		c.args = make([]sqlfuncs.Value, len(row))
	}
	args := c.args[:len(row)]
	for i := range row {
		v := &row[i]
		switch v.kind {
		case C.SQLITE_INTEGER:
			args[i] = sqlfuncs.Int(member[int64](v))
		case C.SQLITE_FLOAT:
			args[i] = sqlfuncs.Float(member[float64](v))
		case C.SQLITE_TEXT:
			args[i] = sqlfuncs.Text(unsafe.Slice(member[*byte](v), v.size))
		case C.SQLITE_BLOB:
			args[i] = sqlfuncs.Blob(unsafe.Slice(member[*byte](v), v.size))
		default:
			args[i] = sqlfuncs.Null()
		}
	}
	return args
}

// member reads the value's union, which cgo shows only as bytes.
func member[T int64 | float64 | *byte](v *C.lastseen_value) T { return *(*T)(unsafe.Pointer(&v.as)) }

// setResult leaves NULL alone, which is what SQLite starts with.
func setResult(context *C.sqlite3_context, result sqlfuncs.Value) {
	kind, data := result.Type(), result.Bytes()
	switch kind {
	case sqlfuncs.TypeNull:
	case sqlfuncs.TypeInt:
		C.lastseen_set_integer(context, C.int64_t(result.Int()))
	default:
		C.lastseen_set_bytes(context, unsafe.Pointer(unsafe.SliceData(data)), C.uint64_t(len(data)),
			cBool(kind != sqlfuncs.TypeBlob), cBool(kind == sqlfuncs.TypeJSON))
	}
}

func setError(context *C.sqlite3_context, err error) {
	message := err.Error()
	C.lastseen_set_error(context, (*C.char)(unsafe.Pointer(unsafe.StringData(message))), C.int(len(message)))
}

func cBool(b bool) C.int {
	if b {
		return 1
	}
	return 0
}
