package store

import (
	"context"
	"database/sql/driver"
	"errors"
	"io"
	"strings"
	"sync"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// A record is a row as SQLite holds it: nil, int64, float64, string or []byte.
type record = []driver.Value

// maxIdleStatements bounds the prepared statements that a connection keeps.
const maxIdleStatements = 128

// conn is one SQLite connection, used below database/sql to spare each scanned
// value a copy. The engine reads from several goroutines, hence the lock.
type conn struct {
	mu      sync.Mutex
	raw     driver.Conn
	idle    map[string]driver.Stmt
	cursors map[*cursor]struct{}
}

func openConn(uri string) (*conn, error) {
	var raw driver.Conn
	err := whileBusy(context.Background(), time.Now().Add(10*time.Second), func() (err error) {
		raw, err = new(sqlite.Driver).Open(uri)
		return err
	})
	if err != nil {
		return nil, err
	}
	return &conn{raw: raw, idle: map[string]driver.Stmt{}, cursors: map[*cursor]struct{}{}}, nil
}

func (c *conn) close() error {
	c.closeCursors()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.dropIdle()
	return c.raw.Close()
}

func (c *conn) dropIdle() {
	for _, statement := range c.idle {
		_ = statement.Close() // only repeats the error of its last run
	}
	clear(c.idle)
}

// take lends out a prepared statement, since one cannot serve two cursors.
func (c *conn) take(query string) (driver.Stmt, error) {
	if statement, ok := c.idle[query]; ok {
		delete(c.idle, query)
		return statement, nil
	}
	return c.raw.Prepare(query)
}

func (c *conn) giveBack(query string, statement driver.Stmt) {
	if _, ok := c.idle[query]; ok {
		_ = statement.Close()
		return
	}
	if len(c.idle) >= maxIdleStatements {
		c.dropIdle()
	}
	c.idle[query] = statement
}

// run executes a statement too quick to need interrupting.
func (c *conn) run(query string, args ...driver.Value) error {
	_, err := c.exec(context.Background(), query, args...)
	return err
}

// exec returns the number of rows changed.
func (c *conn) exec(ctx context.Context, query string, args ...driver.Value) (int64, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	statement, err := c.take(query)
	if err != nil {
		return 0, err
	}
	defer c.giveBack(query, statement)
	result, err := statement.(driver.StmtExecContext).ExecContext(ctx, numbered(args))
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

// all returns every row of a small result.
func (c *conn) all(query string, args ...driver.Value) ([]record, error) {
	var records []record
	err := c.each(context.Background(), query, args, func(r record) error {
		records = append(records, append(record(nil), r...))
		return nil
	})
	return records, err
}

// each calls visit with every row, in a slice that it reuses.
func (c *conn) each(ctx context.Context, query string, args record, visit func(record) error) error {
	rows, err := c.query(ctx, query, args...)
	if err != nil {
		return err
	}
	defer rows.close()
	for {
		r, err := rows.next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = visit(r)
		}
		if err != nil {
			return err
		}
	}
}

// A cursor streams the rows of a query.
type cursor struct {
	conn      *conn
	query     string
	statement driver.Stmt
	rows      driver.Rows // nil once closed
	current   record
}

func (c *conn) query(ctx context.Context, query string, args ...driver.Value) (*cursor, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	statement, err := c.take(query)
	if err != nil {
		return nil, err
	}
	rows, err := statement.(driver.StmtQueryContext).QueryContext(ctx, numbered(args))
	if err != nil {
		c.giveBack(query, statement)
		return nil, err
	}
	opened := &cursor{conn: c, query: query, statement: statement, rows: rows, current: make(record, len(rows.Columns()))}
	c.cursors[opened] = struct{}{}
	return opened, nil
}

// next returns a record that is valid until the next call, or io.EOF.
func (c *cursor) next() (record, error) {
	c.conn.mu.Lock()
	defer c.conn.mu.Unlock()
	if c.rows == nil {
		return nil, io.EOF
	}
	if err := c.rows.Next(c.current); err != nil {
		c.release() // SQLite would start again from the first row
		return nil, err
	}
	return c.current, nil
}

func (c *cursor) close() {
	c.conn.mu.Lock()
	defer c.conn.mu.Unlock()
	c.release()
}

func (c *cursor) release() {
	if c.rows == nil {
		return
	}
	if c.rows.Close() == nil {
		c.conn.giveBack(c.query, c.statement)
	} else {
		_ = c.statement.Close()
	}
	c.rows = nil
	delete(c.conn.cursors, c)
}

// closeCursors closes what the engine left open, as it does after some errors.
// An open cursor would pin its snapshot for ever.
func (c *conn) closeCursors() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for open := range c.cursors {
		open.release()
	}
}

func numbered(args record) []driver.NamedValue {
	named := make([]driver.NamedValue, len(args))
	for i, arg := range args {
		named[i] = driver.NamedValue{Ordinal: i + 1, Value: arg}
	}
	return named
}

// resultCode returns SQLite's extended result code, or 0 for any other error.
func resultCode(err error) int {
	var failure *sqlite.Error
	if errors.As(err, &failure) {
		return failure.Code()
	}
	return 0
}

// whileBusy repeats try while another process holds the file. SQLite's own
// wait is kept short because KILL QUERY cannot end it.
func whileBusy(ctx context.Context, deadline time.Time, try func() error) error {
	for {
		err := try()
		switch {
		case resultCode(err)&0xff != sqlite3.SQLITE_BUSY:
			return err
		case time.Now().After(deadline):
			return errLockTimeout()
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(time.Millisecond):
		}
	}
}

func quoteName(name string) string {
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

func quoteText(text string) string {
	return "'" + strings.ReplaceAll(text, "'", "''") + "'"
}

func asText(v driver.Value) string {
	text, _ := v.(string)
	return text
}

func asInt(v driver.Value) int64 {
	number, _ := v.(int64)
	return number
}
