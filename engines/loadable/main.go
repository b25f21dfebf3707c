//go:build sqlite_extension

// Loadable is the lastseen functions as an extension for any SQLite. Build it
// with `make extension`; docs/extension.md says how to use it.
//
// extension.c takes SQLite's callbacks and batches the rows, and this half
// hands them to sqlfuncs. The build tag keeps both from builds that have no C
// compiler or no SQLite headers.
package main

// #include <stdlib.h>
// #include "bridge.h"
import "C"

import (
	"runtime/cgo"
	"unsafe"

	"github.com/lastseen-sql/lastseen/sqlfuncs"
)

func main() {}

// connection is shared by the functions of one connection, which SQLite never
// runs at the same time.
type connection struct {
	cache sqlfuncs.Cache
	args  []sqlfuncs.Value
}

// binding is one function on one connection.
type binding struct {
	function *sqlfuncs.Function
	*connection
}

//export lastseenBind
func lastseenBind(db *C.sqlite3) C.int {
	conn := new(connection)
	for _, function := range sqlfuncs.All() {
		name := C.CString(function.Name())
		code := C.lastseen_create(db, name, cBool(function.IsAggregate()), cBool(function.Returns() == sqlfuncs.TypeJSON),
			C.uintptr_t(cgo.NewHandle(&binding{function, conn})))
		C.free(unsafe.Pointer(name))
		// Busy means that the function is there already and a statement is running,
		// as in a second SELECT load_extension(...).
		if code != C.SQLITE_OK && code != C.SQLITE_BUSY {
			return code
		}
	}
	return C.SQLITE_OK
}

//export lastseenUnbind
func lastseenUnbind(handle C.uintptr_t) { cgo.Handle(handle).Delete() }

//export lastseenCall
func lastseenCall(context *C.sqlite3_context, handle C.uintptr_t, args *C.lastseen_value, count C.int) {
	b := cgo.Handle(handle).Value().(*binding)
	result, err := b.function.Call(&b.cache, b.read(unsafe.Slice(args, count)))
	if err != nil {
		setError(context, err)
		return
	}
	setResult(context, result)
}

// lastseenDeliver reports whether all went well. A group that starts and ends
// in one delivery, as a small one does, never gets a handle.
//
//export lastseenDeliver
func lastseenDeliver(d *C.lastseen_delivery) C.int {
	b := cgo.Handle(d.binding).Value().(*binding)
	var group *sqlfuncs.Aggregate
	if d.group != 0 {
		group = cgo.Handle(d.group).Value().(*sqlfuncs.Aggregate)
	} else {
		// SQLite does not say whether a call is under OVER.
		group = b.function.NewSlidingAggregate(&b.cache)
	}

	err := b.carryOut(d, group)
	if err != nil {
		setError(d.context, err)
	}
	ended := err != nil || d.action == C.LASTSEEN_FINAL
	switch {
	case ended && d.group != 0:
		cgo.Handle(d.group).Delete()
		d.group = 0
	case !ended && d.group == 0:
		d.group = C.uintptr_t(cgo.NewHandle(group))
	}
	return cBool(err == nil)
}

func (c *connection) carryOut(d *C.lastseen_delivery, group *sqlfuncs.Aggregate) error {
	for waiting := unsafe.Slice(d.waiting, d.rows*d.width); len(waiting) > 0; waiting = waiting[d.width:] {
		if err := group.Step(c.read(waiting[:d.width])); err != nil {
			return err
		}
	}
	switch d.action {
	case C.LASTSEEN_STEP:
		return group.Step(c.read(unsafe.Slice(d.row, d.width)))
	case C.LASTSEEN_INVERSE:
		return group.Remove(c.read(unsafe.Slice(d.row, d.width)))
	}
	result, err := group.Result()
	if err == nil {
		setResult(d.context, result)
	}
	return err
}
