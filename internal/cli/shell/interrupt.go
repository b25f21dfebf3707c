package shell

import (
	"context"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// interruptWhenDone stops the running statement when ctx ends, until release is
// called. The driver does so only up to a query's first row.
func (s *Session) interruptWhenDone(ctx context.Context) (release func()) {
	sent := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		defer close(sent)
		tls := libc.NewTLS()
		defer tls.Close()
		sqlite3.Xsqlite3_interrupt(tls, uintptr(s.handle))
	})
	// Waiting keeps the call from reaching a later statement, or a closed handle.
	return func() {
		if !stop() {
			<-sent
		}
	}
}
