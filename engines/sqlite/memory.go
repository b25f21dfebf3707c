package sqlite

import (
	"sync"
	"unsafe"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// All the unsafe code of this package is here. modernc.org/sqlite is SQLite
// translated to Go, and passes addresses outside the Go heap as uintptr.

// pointerAt makes a pointer of such an address. Going through memory, not a
// conversion, tells vet and the pointer checker that no Go object is meant.
func pointerAt[T any](address uintptr) *T { return *(**T)(unsafe.Pointer(&address)) }

// sliceAt views n values in SQLite's memory, for as long as SQLite keeps them.
func sliceAt[T any](address uintptr, n int32) []T { return unsafe.Slice(pointerAt[T](address), n) }

// intIn reads the union in a value that holds an integer, or the bits of a float.
func intIn(mem *sqlite3.TMem) int64 { return *(*int64)(unsafe.Pointer(&mem.Fu)) }

// textIn views the text in a value, for as long as SQLite keeps it.
func textIn(mem *sqlite3.TMem) string { return unsafe.String(pointerAt[byte](mem.Fz), mem.Fn) }

// callback is the address by which the translated code calls a declared Go
// function: that of its function value. It must not be a closure.
func callback[F any](function F) uintptr { return *(*uintptr)(unsafe.Pointer(&function)) }

// lent keeps alive the Go objects whose addresses SQLite holds, where the
// collector cannot see them. The collector does not move objects, so a row goes
// from address to object with no look-up and no lock.
var lent sync.Map

func lend[T any](object *T) uintptr {
	lent.Store(object, nil)
	return uintptr(unsafe.Pointer(object))
}

func takeBack[T any](address uintptr) { lent.Delete(pointerAt[T](address)) }

// copyOut copies data, with a zero byte after it, to memory that the caller
// releases with libc.Xfree. It returns zero if there is no memory.
func copyOut(tls *libc.TLS, data []byte) uintptr {
	address := libc.Xmalloc(tls, libc.Tsize_t(len(data)+1))
	if address != 0 {
		target := unsafe.Slice(pointerAt[byte](address), len(data)+1)
		target[copy(target, data)] = 0
	}
	return address
}
