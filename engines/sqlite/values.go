package sqlite

import (
	"modernc.org/libc"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/lastseen-sql/lastseen/sqlfuncs"
)

// read views a call's arguments in place, until the call returns. Without
// memory it sets the error and reports false.
func (c *connection) read(tls *libc.TLS, ctx uintptr, argc int32, argv uintptr) ([]sqlfuncs.Value, bool) {
	if int(argc) > len(c.args) {
		c.args = make([]sqlfuncs.Value, argc)
	}
	args := c.args[:argc]
	for i, value := range sliceAt[uintptr](argv, argc) {
		switch sqlite3.Xsqlite3_value_type(tls, value) {
		case sqlite3.SQLITE_INTEGER:
			args[i] = sqlfuncs.Int(sqlite3.Xsqlite3_value_int64(tls, value))
		case sqlite3.SQLITE_FLOAT:
			args[i] = sqlfuncs.Float(sqlite3.Xsqlite3_value_double(tls, value))
		case sqlite3.SQLITE_TEXT:
			// sqlite3_value_text would copy each text to add a terminator, so it is
			// left to convert UTF-16.
			mem := pointerAt[sqlite3.TMem](value)
			if mem.Fenc != sqlite3.SQLITE_UTF8 && sqlite3.Xsqlite3_value_text(tls, value) == 0 {
				sqlite3.Xsqlite3_result_error_nomem(tls, ctx)
				return nil, false
			}
			args[i] = sqlfuncs.Text(sliceAt[byte](mem.Fz, mem.Fn))
		case sqlite3.SQLITE_BLOB:
			address, length := sqlite3.Xsqlite3_value_blob(tls, value), sqlite3.Xsqlite3_value_bytes(tls, value)
			if address == 0 && length > 0 {
				sqlite3.Xsqlite3_result_error_nomem(tls, ctx)
				return nil, false
			}
			args[i] = sqlfuncs.Blob(sliceAt[byte](address, length))
		default:
			args[i] = sqlfuncs.Null()
		}
	}
	return args, true
}

func setResult(tls *libc.TLS, ctx uintptr, result sqlfuncs.Value, err error) {
	data := result.Bytes()
	switch {
	case err != nil:
		data = []byte(err.Error())
	case result.Type() == sqlfuncs.TypeNull:
		sqlite3.Xsqlite3_result_null(tls, ctx)
		return
	case result.Type() == sqlfuncs.TypeInt:
		sqlite3.Xsqlite3_result_int64(tls, ctx, result.Int())
		return
	}

	address, length := copyOut(tls, data), uint64(len(data))
	switch {
	case address == 0:
		sqlite3.Xsqlite3_result_error_nomem(tls, ctx)
	case err != nil:
		sqlite3.Xsqlite3_result_error(tls, ctx, address, int32(length))
		libc.Xfree(tls, address)
	case result.Type() == sqlfuncs.TypeBlob:
		sqlite3.Xsqlite3_result_blob64(tls, ctx, address, length, callback(libc.Xfree))
	default:
		sqlite3.Xsqlite3_result_text64(tls, ctx, address, length, callback(libc.Xfree), sqlite3.SQLITE_UTF8)
	}
}
