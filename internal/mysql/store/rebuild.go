package store

import (
	"cmp"
	"database/sql/driver"
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
)

// SQLite cannot change a column or a primary key, so the rows are copied into a
// new table that takes the old one's name, indexes, triggers and counter. It is
// all one transaction.

const rebuiltName = hiddenPrefix + "_rebuilt"

// A layout is the columns and the primary key of a table to be made.
type layout struct {
	columns []column
	primary []string
	// fill has, for each column, what makes its value from an old row.
	fill []filler
}

type filler func(old record) (driver.Value, error)

func (t *table) layout() layout {
	l := layout{columns: slices.Clone(t.columns)}
	for i := range t.columns {
		l.fill = append(l.fill, func(old record) (driver.Value, error) { return old[i], nil })
	}
	for _, i := range t.primary {
		l.primary = append(l.primary, t.columns[i].name)
	}
	return l
}

func (l *layout) remove(i int) {
	l.columns, l.fill = slices.Delete(l.columns, i, i+1), slices.Delete(l.fill, i, i+1)
}

// insert puts a column where order says, or else at the given place.
func (l *layout) insert(c column, fill filler, order *sql.ColumnOrder, place int) error {
	switch {
	case order == nil:
	case order.First:
		place = 0
	default:
		place = 1 + slices.IndexFunc(l.columns, func(other column) bool { return strings.EqualFold(other.name, order.AfterColumn) })
		if place == 0 {
			return sql.ErrUnknownColumn.New(order.AfterColumn, "the table")
		}
	}
	l.columns, l.fill = slices.Insert(l.columns, place, c), slices.Insert(l.fill, place, fill)
	return nil
}

func (l layout) isPrimary(c column) bool {
	return slices.ContainsFunc(l.primary, func(name string) bool { return strings.EqualFold(name, c.name) })
}

// createSQL also makes the columns of the primary key NOT NULL.
func (l layout) createSQL(name string) (string, error) {
	var lines, primary []string
	for _, column := range l.primary {
		primary = append(primary, quoteName(column))
	}
	for i := range l.columns {
		c := &l.columns[i]
		if l.isPrimary(*c) {
			if err := checkKeyable(c.name, c.codec.typ); err != nil {
				return "", err
			}
			c.notNull = true
			if c.codec.search == searchNone {
				c.note.format = secondFormat
			}
		}
		isRowid := len(l.primary) == 1 && l.isPrimary(*c)
		c.note.Counts = c.counts && !isRowid
		if c.note.Counts {
			c.note.format, c.notNull = secondFormat, true
		}
		line := c.sql()
		if c.counts && isRowid {
			line, primary = line+" PRIMARY KEY AUTOINCREMENT", nil
		}
		lines = append(lines, line)
	}
	if len(primary) > 0 {
		lines = append(lines, "PRIMARY KEY ("+strings.Join(primary, ", ")+")")
	}
	return fmt.Sprintf("CREATE TABLE %s (\n  %s\n)", quoteName(name), strings.Join(lines, ",\n  ")), nil
}

// checkRebuildable refuses a table with constraints that only SQLite's text of it has.
func (t *table) checkRebuildable() error {
	if slices.ContainsFunc(t.columns, func(c column) bool { return c.codec == nil || c.loaded }) {
		return Unsupported("this change to %s, which has columns that were made in SQLite: copy the rows into a new table", t.name)
	}
	return nil
}

func (t *table) rebuild(ctx *sql.Context, l layout) error {
	if err := t.checkRebuildable(); err != nil {
		return err
	}
	s := t.session
	create, err := l.createSQL(rebuiltName)
	if err != nil {
		return err
	}
	// The indexes of odd times are made anew, since they depend on the column's type.
	attached, err := s.conn.all("SELECT sql FROM sqlite_schema WHERE tbl_name = ? COLLATE NOCASE AND type <> 'table' AND sql IS NOT NULL "+
		"AND name NOT GLOB '"+oddTimesPrefix+"*' ORDER BY rowid", t.name)
	if err != nil {
		return err
	}
	nextID, _ := t.PeekNextAutoIncrementValue(ctx)
	if err := s.conn.run(create); err != nil {
		return err
	}
	if err := t.copyRows(ctx, l); err != nil {
		return err
	}
	if err := s.replaceTable(t.name); err != nil {
		return err
	}
	for _, statement := range attached {
		if _, err := s.conn.exec(ctx, asText(statement[0])); err != nil {
			return explain(err)
		}
	}
	return s.afterRebuild(ctx, t.name, nextID)
}

func (t *table) copyRows(ctx *sql.Context, l layout) error {
	insert := "INSERT INTO " + rebuiltName + " VALUES (?" + strings.Repeat(", ?", len(l.columns)-1) + ")"
	row, number, lastID := make(record, len(l.columns)), 0, int64(0)
	return t.session.conn.each(ctx, t.selectList(t.selected, false), nil, func(old record) error {
		number++
		for i, c := range l.columns {
			var err error
			if row[i], err = l.fill[i](old); err != nil {
				return err
			}
			if c.counts {
				row[i] = cmp.Or(row[i], driver.Value(lastID+1))
				lastID = max(lastID, asInt(row[i]))
			}
			if row[i] == nil && c.notNull {
				return mysql.NewSQLError(1265, "01000", "Data truncated for column '%s' at row %d: it is NULL", c.name, number)
			}
		}
		return explain(t.session.conn.run(insert, row...))
	})
}

func (s *Session) replaceTable(name string) error {
	s.conn.closeCursors()
	// Without this, SQLite's views on the table would stop the rename.
	err := s.conn.runAll("DROP TABLE "+quoteName(name), "PRAGMA legacy_alter_table = ON", "ALTER TABLE "+rebuiltName+" RENAME TO "+quoteName(name))
	return cmp.Or(err, s.conn.run("PRAGMA legacy_alter_table = OFF"))
}

func (s *Session) afterRebuild(ctx *sql.Context, name string, nextID uint64) error {
	if err := s.reread(); err != nil {
		return err
	}
	if err := s.watchTimes(ctx, name); err != nil {
		return err
	}
	t, err := s.openTable(ctx, s.object(name))
	if err != nil {
		return err
	}
	if t.sequenced && nextID > 1 {
		if err := t.AutoIncrementSetter(ctx).SetAutoIncrementValue(ctx, nextID); err != nil {
			return err
		}
	}
	return t.checkFoldedKeys(ctx, t.keys...)
}

// checkFoldedKeys looks for rows that only the collation makes duplicates.
func (t *table) checkFoldedKeys(ctx *sql.Context, keys ...key) error {
	for _, k := range keys {
		if !k.unique || !t.folds(k.columns) {
			continue
		}
		err := t.session.conn.each(ctx, t.selectList(t.selected, false), nil, func(stored record) error { return t.checkUnique(k, stored) })
		if err != nil {
			return err
		}
	}
	return nil
}
