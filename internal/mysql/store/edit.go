package store

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
	sqlite3 "modernc.org/sqlite/lib"
)

// edits is one statement's work on one table, and every kind of editor that the
// engine asks for. The session undoes a failed statement, not the editor.
type edits struct {
	table *table
	err   error
	// inserting is set for INSERT and REPLACE, where each row must see the last.
	// UPDATE and DELETE put their changes off until their scan has ended, or it
	// would meet the rows that they moved.
	inserting bool
	insert    string
	putOff    []change
	locations locations
	nextID    uint64 // 0 until read
}

type change struct {
	query string
	args  record
}

var (
	_ sql.InsertableTable   = (*table)(nil)
	_ sql.UpdatableTable    = (*table)(nil)
	_ sql.DeletableTable    = (*table)(nil)
	_ sql.ReplaceableTable  = (*table)(nil)
	_ sql.TruncateableTable = (*table)(nil)
)

func (t *table) Updater(ctx *sql.Context) sql.RowUpdater   { return t.edit(ctx, false) }
func (t *table) Deleter(ctx *sql.Context) sql.RowDeleter   { return t.edit(ctx, false) }
func (t *table) Inserter(ctx *sql.Context) sql.RowInserter { return t.edit(ctx, true) }
func (t *table) Replacer(ctx *sql.Context) sql.RowReplacer { return t.edit(ctx, true) }

func (t *table) edit(ctx *sql.Context, inserting bool) *edits {
	if err := t.writable(ctx); err != nil {
		return &edits{err: err}
	}
	e := t.session.editsOf(t)
	e.inserting = e.inserting || inserting
	return e
}

func (t *table) writable(ctx *sql.Context) error {
	if _, err := enterToWrite(ctx); err != nil {
		return err
	}
	if t.isView {
		return Unsupported("changing %s, which is a view made in SQLite", t.name)
	}
	if t.locator == nil {
		return Unsupported("changing %s, whose columns hide its rowid", t.name)
	}
	return nil
}

// editsOf returns nil unless the running statement could change the table.
func (s *Session) editsOf(t *table) *edits {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.statement.intent.writes() || t.locator == nil {
		return nil
	}
	if s.statement.edits == nil {
		s.statement.edits = map[string]*edits{}
	}
	if s.statement.edits[t.name] == nil {
		s.statement.edits[t.name] = &edits{table: t.whole()}
	}
	return s.statement.edits[t.name]
}

func (t *table) Truncate(ctx *sql.Context) (int, error) {
	if err := t.writable(ctx); err != nil {
		return 0, err
	}
	removed, err := t.session.conn.exec(context.Background(), "DELETE FROM "+quoteName(t.name))
	return int(removed), err
}

func (*edits) StatementBegin(*sql.Context)          {}
func (*edits) StatementComplete(*sql.Context) error { return nil }

func (e *edits) DiscardChanges(_ *sql.Context, cause error) error {
	if _, ignored := cause.(sql.IgnorableError); !ignored { //nolint:errorlint // as the engine tests it
		e.putOff = nil
	}
	return nil
}

func (e *edits) Close(ctx *sql.Context) error { return e.flush(ctx) }

func (e *edits) Insert(ctx *sql.Context, row sql.Row) error {
	if e.err != nil {
		return e.err
	}
	t := e.table
	stored, err := t.encode(ctx, row)
	if err != nil {
		return err
	}
	args := make(record, 0, len(stored))
	var names []string
	for i, c := range t.columns {
		if c.generated {
			continue
		}
		args = append(args, stored[i])
		if e.insert == "" {
			names = append(names, quoteName(c.name))
		}
	}
	if e.insert == "" {
		e.insert = fmt.Sprintf("INSERT INTO %s (%s) VALUES (?%s)",
			quoteName(t.name), strings.Join(names, ", "), strings.Repeat(", ?", len(names)-1))
	}
	err = t.session.conn.run(e.insert, args...)
	if isDuplicate(err) {
		return e.duplicate(ctx, stored, err)
	}
	return err
}

// duplicate returns the error from which the engine takes the row in the way,
// for REPLACE and ON DUPLICATE KEY UPDATE.
func (e *edits) duplicate(ctx *sql.Context, stored record, refusal error) error {
	t := e.table
	for _, k := range t.keys {
		if !k.unique {
			continue
		}
		conditions, args := make([]string, len(k.columns)), make(record, len(k.columns))
		for i, column := range k.columns {
			conditions[i] = quoteName(t.columns[column].name) + " COLLATE " + quoteName(k.collations[i]) + " = ?"
			args[i] = stored[column]
		}
		found, err := t.session.conn.all(t.selectList(t.selected, true)+" WHERE "+strings.Join(conditions, " AND "), args...)
		if err != nil {
			return err
		}
		if len(found) == 0 {
			continue
		}
		existing, err := t.decode(ctx, t.selected, found[0])
		if err != nil {
			return err
		}
		e.saw(existing, found[0][len(existing):])
		return sql.NewUniqueKeyErr(fmt.Sprintf("%.80q for key %s", spell(args), k.name), k.primary, existing)
	}
	return explain(refusal)
}

func (e *edits) Update(ctx *sql.Context, old, updated sql.Row) error {
	if e.err != nil {
		return e.err
	}
	t := e.table
	var assignments []string
	var args record
	// Only what changed is written, so that loose values keep their class.
	for i, c := range t.columns {
		if reflect.DeepEqual(old[i], updated[i]) {
			continue
		}
		stored, err := t.codecs[i].store(ctx, updated[i])
		if err != nil {
			return fmt.Errorf("column %s: %w", c.name, err)
		}
		if stored == nil && c.notNull {
			return sql.ErrInsertIntoNonNullableProvidedNull.New(c.name)
		}
		assignments, args = append(assignments, quoteName(c.name)+" = ?"), append(args, stored)
	}
	if len(assignments) == 0 {
		return nil
	}
	return e.change(ctx, old, "UPDATE "+quoteName(t.name)+" SET "+strings.Join(assignments, ", "), args)
}

func (e *edits) Delete(ctx *sql.Context, row sql.Row) error {
	if e.err != nil {
		return e.err
	}
	return e.change(ctx, row, "DELETE FROM "+quoteName(e.table.name), nil)
}

func (e *edits) change(ctx *sql.Context, row sql.Row, query string, args record) error {
	at, err := e.locate(ctx, row)
	if at == nil || err != nil {
		return err
	}
	query += " WHERE " + strings.Join(e.table.locator, " = ? AND ") + " = ?"
	args = slices.Concat(args, at)
	if e.inserting {
		changed, err := e.table.session.conn.exec(context.Background(), query, args...)
		if err == nil && changed == 0 { // REPLACE would try for ever
			err = fmt.Errorf("a trigger on %s kept the row that is in the way", e.table.name)
		}
		return explain(err)
	}
	last := len(e.putOff) - 1
	if last >= 0 && e.putOff[last].query == query {
		query = e.putOff[last].query // one copy for all rows
	}
	e.putOff = append(e.putOff, change{query, args})
	return nil
}

// flush makes the changes that were put off. A failure is kept, so that the
// statement fails even where the engine drops the error of Close.
func (e *edits) flush(ctx context.Context) error {
	for _, c := range e.putOff {
		if e.err == nil {
			e.err = ctx.Err()
		}
		if e.err != nil {
			break
		}
		e.err = explain(e.table.session.conn.run(c.query, c.args...))
	}
	// A trigger may come back to the table with another statement.
	e.putOff, e.inserting, e.nextID = nil, false, 0
	e.locations.claimed, e.locations.byDigest = nil, nil
	return e.err
}

func isDuplicate(err error) bool {
	code := resultCode(err)
	return code == sqlite3.SQLITE_CONSTRAINT_PRIMARYKEY || code == sqlite3.SQLITE_CONSTRAINT_UNIQUE
}

// explain gives SQLite's refusal of a duplicate the number that clients test for.
func explain(err error) error {
	if isDuplicate(err) {
		return mysql.NewSQLError(mysql.ERDupEntry, mysql.SSDupKey, "duplicate entry: %v", err)
	}
	return err
}
