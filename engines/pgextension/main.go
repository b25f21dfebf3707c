//go:build postgres_extension

// Pgextension is the lastseen functions as an extension for Postgres. Build it
// with `make postgres-extension`; docs/postgres.md says how to use it.
//
// It has three parts. script/ writes the SQL that declares the functions. shim/
// is the C library that Postgres calls, which turns calls into requests. This
// package is a second library, which serves those requests with sqlfuncs and
// never calls Postgres. A backend has one thread, so its state needs no locks.
package main

// #include "bridge.h"
import "C"

import (
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/lastseen-sql/lastseen/sqlfuncs"
)

func main() {}

var (
	functions = sqlfuncs.All()
	cache     sqlfuncs.Cache
)

// A server may have hundreds of backends, so none gets threads for every core. With
// only one, the runtime would take it away between any two requests, and hand it
// back at the price of waking a thread.
func init() { runtime.GOMAXPROCS(2) }

//export lastseenServe
func lastseenServe(request *C.lastseen_request) {
	if request.protocol != C.LASTSEEN_PROTOCOL {
		setSQLState(request, objectNotInPrerequisiteState)
		return
	}
	replied.Unpin()
	result, err := serve(request)
	if err != nil {
		setError(request, err)
		return
	}
	setSQLState(request, "")
	setReply(request, result)
}

func serve(request *C.lastseen_request) (result sqlfuncs.Value, err error) {
	// A panic that got out would end the backend, and Postgres would restart.
	defer func() {
		if fault := recover(); fault != nil {
			err = &sqlError{internalError, fmt.Sprintf("lastseen: internal error, please report it: %v", fault)}
		}
	}()
	if request.action == C.LASTSEEN_CLOSE {
		closeSite(request)
		return result, nil
	}
	function, err := functionOf(request)
	if err != nil {
		return result, err
	}
	memory.setLimit(int64(request.max_memory))
	switch {
	case request.action != C.LASTSEEN_CALL:
		return siteOf(request, function).serve(request)
	case function.IsAggregate():
		return function.NewAggregate(nil).Result()
	}
	return call(request, function)
}

// functionOf knows a function by the name in the script. The parts of an
// aggregate are called like _distinct_window_step.
func functionOf(request *C.lastseen_request) (*sqlfuncs.Function, error) {
	if request.function == 0 {
		name, isPart := strings.CutPrefix(C.GoString(request.name), "_")
		if end := strings.LastIndex(name, "_"); isPart && end > 0 {
			name = name[:end]
		}
		index := slices.IndexFunc(functions, func(f *sqlfuncs.Function) bool { return f.Name() == name })
		if index < 0 {
			return nil, &sqlError{undefinedFunction, fmt.Sprintf("lastseen has no function %q: its functions cannot be renamed", name)}
		}
		request.function = C.int(index + 1)
	}
	return functions[request.function-1], nil
}

var scalarRow row

const smallArguments = 256 // bytes

func call(request *C.lastseen_request, function *sqlfuncs.Function) (sqlfuncs.Value, error) {
	defer scalarRow.finish()
	if err := scalarRow.start(request, function); err != nil {
		return sqlfuncs.Value{}, err
	}
	args, err := scalarRow.read(values(request.values, request.width))
	if err != nil {
		return sqlfuncs.Value{}, err
	}
	result, err := function.Call(&cache, args)
	// Only a sketch can make the cache grow by much, and the check would double a small call.
	if err != nil || request.byte_count < smallArguments {
		return result, err
	}
	return result, memory.check(function)
}
