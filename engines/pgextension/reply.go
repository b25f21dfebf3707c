//go:build postgres_extension

package main

// #include "bridge.h"
import "C"

import (
	"errors"
	"runtime"
	"strings"
	"unsafe"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketchcodec"
	"github.com/lastseen-sql/lastseen/sqlfuncs"
)

// The SQLSTATEs, under the names that Postgres has for them.
const (
	featureNotSupported          = "0A000"
	datetimeFieldOverflow        = "22008"
	invalidParameterValue        = "22023"
	invalidBinaryRepresentation  = "22P03"
	undefinedFunction            = "42883"
	configurationLimitExceeded   = "53400"
	programLimitExceeded         = "54000"
	objectNotInPrerequisiteState = "55000"
	internalError                = "XX000"
)

// sqlError is an error that knows its SQLSTATE.
type sqlError struct{ state, message string }

func (e *sqlError) Error() string { return e.message }

func sqlStateOf(err error) string {
	var known *sqlError
	_, cause, _ := strings.Cut(err.Error(), ": ")
	switch {
	case errors.As(err, &known):
		return known.state
	case errors.Is(err, sketchcodec.ErrNotSketch), errors.Is(err, sketchcodec.ErrDamaged):
		return invalidBinaryRepresentation
	case errors.Is(err, sketchcodec.ErrNewer):
		return featureNotSupported
	case errors.Is(err, sketch.ErrTooLarge):
		return programLimitExceeded
	case strings.HasPrefix(cause, "internal error"): // a panic that sqlfuncs caught
		return internalError
	}
	return invalidParameterValue
}

func setSQLState(request *C.lastseen_request, state string) {
	for i := range len(state) {
		request.sqlstate[i] = C.char(state[i])
	}
	request.sqlstate[len(state)] = 0
}

func setError(request *C.lastseen_request, err error) {
	setSQLState(request, sqlStateOf(err))
	// The text of Postgres is valid, and has no zero bytes.
	message := strings.ReplaceAll(strings.ToValidUTF8(err.Error(), "?"), "\x00", "?")
	setReply(request, sqlfuncs.Text(message))
}

// replied holds the last reply's bytes in place, for the shim to copy.
var replied runtime.Pinner

var replyKinds = [...]C.uint32_t{
	sqlfuncs.TypeNull: C.LASTSEEN_NULL,
	sqlfuncs.TypeInt:  C.LASTSEEN_INTEGER,
	sqlfuncs.TypeText: C.LASTSEEN_TEXT,
	sqlfuncs.TypeBlob: C.LASTSEEN_BYTES,
	sqlfuncs.TypeJSON: C.LASTSEEN_JSON,
}

func setReply(request *C.lastseen_request, result sqlfuncs.Value) {
	data := result.Bytes()
	// The shim refuses anything near 4 GB, so the size must not wrap around.
	size := min(len(data), 1<<31-1)
	request.reply = C.lastseen_value{number: C.int64_t(result.Int()), size: C.uint32_t(size), kind: replyKinds[result.Type()]}
	if size > 0 {
		replied.Pin(&data[0])
		// Stored as a number, so that the collector never sees the stale pointer that it replaces.
		*(*uintptr)(unsafe.Pointer(&request.reply_bytes)) = uintptr(unsafe.Pointer(&data[0]))
	}
}
