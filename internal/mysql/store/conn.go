package store

import (
	"cmp"
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"

	sqlite3 "modernc.org/sqlite/lib"

	"github.com/lastseen-sql/lastseen/internal/mysql/rawsqlite"
)

// A record is a row as SQLite holds it: nil, int64, float64, string or []byte.
type record = []driver.Value

const (
	// maxIdleStatements bounds the prepared statements that a connection keeps.
	maxIdleStatements = 128
	openTimeout       = 10 * time.Second
)

// conn is one SQLite connection. The engine reads from several goroutines, hence the lock.
type conn struct {
	mu      sync.Mutex
	raw     *rawsqlite.Conn
	idle    map[string]*rawsqlite.Stmt
	cursors map[*cursor]struct{}
}

func openConn(uri string, cacheBytes int64) (*conn, error) {
	raw, err := rawsqlite.Open(uri)
	if err != nil {
		return nil, err
	}
	c := &conn{raw: raw, idle: map[string]*rawsqlite.Stmt{}, cursors: map[*cursor]struct{}{}}
	err = whileBusy(context.Background(), time.Now().Add(openTimeout), func() error {
		return c.runAll("PRAGMA busy_timeout = 50", fmt.Sprint("PRAGMA cache_size = ", -cacheBytes>>10))
	})
	if err != nil {
		return nil, errors.Join(err, c.close())
	}
	return c, nil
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
		statement.Close()
	}
	clear(c.idle)
}

// take lends out a prepared statement, since one cannot serve two cursors.
func (c *conn) take(query string) (*rawsqlite.Stmt, error) {
	if statement, ok := c.idle[query]; ok {
		delete(c.idle, query)
		return statement, nil
	}
	return c.raw.Prepare(query)
}

func (c *conn) giveBack(query string, statement *rawsqlite.Stmt) {
	if _, ok := c.idle[query]; ok {
		statement.Close()
		return
	}
	if len(c.idle) >= maxIdleStatements {
		c.dropIdle()
	}
	statement.Reset()
	c.idle[query] = statement
}

// with lends a statement for one run.
func (c *conn) with(query string, use func(*rawsqlite.Stmt) error) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	statement, err := c.take(query)
	if err != nil {
		return err
	}
	defer c.giveBack(query, statement)
	return use(statement)
}

// run executes a statement too quick to need interrupting.
func (c *conn) run(query string, args ...driver.Value) error {
	_, err := c.exec(context.Background(), query, args...)
	return err
}

func (c *conn) runAll(queries ...string) error {
	for _, query := range queries {
		if err := c.run(query); err != nil {
			return err
		}
	}
	return nil
}

// exec returns the number of rows changed.
func (c *conn) exec(ctx context.Context, query string, args ...driver.Value) (changed int64, err error) {
	err = c.with(query, func(statement *rawsqlite.Stmt) error {
		err := statement.Bind(args)
		for more := err == nil; more; {
			more, err = statement.Step(ctx)
		}
		changed = c.raw.Changes()
		return err
	})
	return changed, err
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
	watched   context.Context
	query     string
	statement *rawsqlite.Stmt // nil once closed
	current   record
}

func (c *conn) query(ctx context.Context, query string, args ...driver.Value) (*cursor, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	statement, err := c.take(query)
	if err != nil {
		return nil, err
	}
	if err := statement.Bind(args); err != nil {
		c.giveBack(query, statement)
		return nil, err
	}
	opened := &cursor{conn: c, watched: ctx, query: query, statement: statement, current: make(record, statement.Width())}
	c.cursors[opened] = struct{}{}
	return opened, nil
}

// next returns a record that is valid until the next call, or io.EOF.
func (c *cursor) next() (record, error) {
	c.conn.mu.Lock()
	defer c.conn.mu.Unlock()
	if c.statement == nil {
		return nil, io.EOF
	}
	more, err := c.statement.Step(c.watched)
	if !more {
		c.release() // SQLite would start again from the first row
		return nil, cmp.Or(err, io.EOF)
	}
	c.statement.Row(c.current)
	return c.current, nil
}

func (c *cursor) close() {
	c.conn.mu.Lock()
	defer c.conn.mu.Unlock()
	c.release()
}

func (c *cursor) release() {
	if c.statement != nil {
		c.conn.giveBack(c.query, c.statement)
		c.statement = nil
		delete(c.conn.cursors, c)
	}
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

// resultCode returns SQLite's extended result code, or 0 for any other error.
func resultCode(err error) int {
	var failure *rawsqlite.Error
	if errors.As(err, &failure) {
		return failure.Code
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
