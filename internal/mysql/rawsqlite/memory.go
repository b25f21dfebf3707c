package rawsqlite

import (
	"sync"
	"unsafe"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// All the unsafe code of this package is here. The translated SQLite passes
// addresses outside the Go heap as uintptr.

// at views the value at such an address.
func at[T any](address uintptr) *T { return *(**T)(unsafe.Pointer(&address)) }

func view[T any](address uintptr, n int) []T { return unsafe.Slice(at[T](address), n) }

// numberIn reads the union in a value.
func numberIn[T int64 | float64](value *sqlite3.TMem) T { return *(*T)(unsafe.Pointer(&value.Fu)) }

// funcAddress is how the translated code calls a Go function that is no closure.
func funcAddress[F any](function F) uintptr { return *(*uintptr)(unsafe.Pointer(&function)) }

// open keeps each connection alive while SQLite has its address.
var open sync.Map

func (c *Conn) address() uintptr { return uintptr(unsafe.Pointer(c)) }

// An arena holds bound text where SQLite can read it without a copy of its own.
type arena struct {
	start      uintptr
	size, used int
}

// keptArena is the most that an idle statement holds on to.
const keptArena = 16 << 10

// clear makes room for that many bytes. Earlier addresses are then void.
func (a *arena) clear(tls *libc.TLS, size int) error {
	a.used = 0
	if size < a.size {
		return nil
	}
	a.free(tls)
	size += size/8 + 64
	a.start = libc.Xmalloc(tls, libc.Tsize_t(size))
	if a.start == 0 {
		return &Error{Code: sqlite3.SQLITE_NOMEM, message: "out of memory"}
	}
	a.size = size
	return nil
}

func (a *arena) free(tls *libc.TLS) {
	if a.start != 0 {
		libc.Xfree(tls, a.start)
	}
	*a = arena{}
}

func put[T string | []byte](a *arena, data T) uintptr {
	address := a.start + uintptr(a.used)
	a.used += copy(view[byte](a.start, a.size)[a.used:], data)
	return address
}
