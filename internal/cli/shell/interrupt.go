package shell

import (
	"context"
	"database/sql"
	"reflect"

	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"
)

// interruptWhenDone stops the connection's running statement when ctx ends,
// until release is called. The driver does so only up to a query's first row,
// and offers no way to its SQLite handle, so that is read from its field.
func interruptWhenDone(ctx context.Context, conn *sql.Conn) (release func()) {
	var handle uintptr
	_ = conn.Raw(func(driverConn any) error {
		if db := reflect.ValueOf(driverConn).Elem().FieldByName("db"); db.Kind() == reflect.Uintptr {
			handle = uintptr(db.Uint())
		}
		return nil
	})
	if handle == 0 {
		return func() {}
	}
	sent := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		defer close(sent)
		tls := libc.NewTLS()
		defer tls.Close()
		sqlite3.Xsqlite3_interrupt(tls, handle)
	})
	// Waiting keeps the call from reaching a later statement, or a closed handle.
	return func() {
		if !stop() {
			<-sent
		}
	}
}
