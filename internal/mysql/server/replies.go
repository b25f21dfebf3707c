package server

import (
	"encoding/binary"
	"net"
	"sync"

	"github.com/dolthub/vitess/go/mysql"
)

// replies carries the server's packets, above TLS.
//
// If a query fails after its first rows have gone out, the library hangs up, and
// the client never learns why. The protocol allows an error in place of the
// packet that ends the rows. So the library is told that all went well, and its
// closing packet is swapped here.
type replies struct {
	net.Conn
	mu      sync.Mutex
	failure *mysql.SQLError
	held    []byte // what was written since the failure: a buffer's worth at most
	// gathered is not nil while writes are being put together.
	gathered []byte
}

// gather holds writes back until flush. The library answers a request to prepare
// with two system calls for each parameter and column.
func (r *replies) gather() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.gathered = make([]byte, 0, 512)
}

// flush comes before the server waits for the client, and before its next statement.
func (r *replies) flush() {
	r.mu.Lock()
	gathered := r.gathered
	r.gathered = nil
	r.mu.Unlock()
	if len(gathered) > 0 {
		_, _ = r.Conn.Write(gathered) // the next read or write has the error
	}
}

func (r *replies) endWith(failure *mysql.SQLError) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.failure = failure
}

func (r *replies) Write(data []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.gathered != nil {
		r.gathered = append(r.gathered, data...)
		return len(data), nil
	}
	if r.failure == nil {
		return r.Conn.Write(data)
	}
	r.held = append(r.held, data...)
	start := closingPacket(r.held)
	if start >= 0 {
		swapped := append(r.held[:start], errorPacket(r.held[start+3], r.failure)...)
		r.failure, r.held = nil, nil
		if _, err := r.Conn.Write(swapped); err != nil {
			return 0, err
		}
	}
	return len(data), nil
}

// closingPacket returns where the packet that ends a result starts, if data ends
// with one, or -1. It is an EOF of five bytes or, to newer clients, an OK of seven.
func closingPacket(data []byte) int {
	for _, length := range []int{7, 5} {
		start := len(data) - 4 - length
		if start >= 0 && string(data[start:start+3]) == string([]byte{byte(length), 0, 0}) && data[start+4] == mysql.EOFPacket {
			return start
		}
	}
	return -1
}

func errorPacket(sequence byte, failure *mysql.SQLError) []byte {
	state := failure.State
	if len(state) != 5 {
		state = mysql.SSUnknownSQLState
	}
	body := binary.LittleEndian.AppendUint16([]byte{mysql.ErrPacket}, uint16(failure.Num))
	body = append(body, "#"+state+failure.Message...)
	return append([]byte{byte(len(body)), byte(len(body) >> 8), 0, sequence}, body...)
}
