package store

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

var (
	_ sql.IndexAlterableTable = (*table)(nil)
	_ sql.AlterableTable      = (*table)(nil)
)

// current returns the table as it is now: one statement can alter it many times.
func (t *table) current(ctx *sql.Context) (*table, error) {
	if err := t.writable(ctx); err != nil {
		return nil, err
	}
	s, found, err := objectToAlter(ctx, t.name)
	if err != nil {
		return nil, err
	}
	return s.openTable(ctx, found)
}

func (t *table) keyIndex(name string) int {
	return slices.IndexFunc(t.keys, func(k key) bool { return strings.EqualFold(k.name, name) })
}

func (t *table) CreateIndex(ctx *sql.Context, wanted sql.IndexDef) error {
	t, err := t.current(ctx)
	switch {
	case err != nil:
		return err
	case wanted.Constraint != sql.IndexConstraint_None && !wanted.IsUnique(), wanted.Predicate != nil:
		return Unsupported("full-text, spatial, vector or partial indexes")
	case t.keyIndex(wanted.Name) >= 0:
		return sql.ErrDuplicateKey.New(wanted.Name)
	}
	var columns []string
	for _, c := range wanted.Columns {
		i := t.columnIndex(c.Name)
		if i < 0 {
			return Unsupported("indexes on expressions")
		}
		if err := checkKeyable(t.schema[i]); err != nil {
			return err
		}
		// A prefix length only saves space, so the whole column is indexed.
		columns = append(columns, t.bytewise(i))
	}
	name, err := t.session.freeIndexName(t.name + "." + wanted.Name)
	if err != nil {
		return err
	}
	kind := "INDEX"
	if wanted.IsUnique() {
		kind = "UNIQUE INDEX"
	}
	err = t.session.alter(ctx, fmt.Sprintf("CREATE %s %s %s ON %s (%s)",
		kind, quoteName(name), note{Name: wanted.Name, Comment: wanted.Comment}, quoteName(t.name), strings.Join(columns, ", ")))
	if err != nil {
		return explain(err)
	}
	return t.session.watchTimes(ctx, t.name)
}

// freeIndexName steps around the names that a renamed table took with it.
func (s *Session) freeIndexName(name string) (string, error) {
	for ; ; name += "_" {
		taken, err := s.conn.all("SELECT 1 FROM sqlite_schema WHERE name = ? COLLATE NOCASE", name)
		if len(taken) == 0 {
			return name, err
		}
	}
}

func (t *table) DropIndex(ctx *sql.Context, name string) error {
	t, err := t.current(ctx)
	if err != nil {
		return err
	}
	i := t.keyIndex(name)
	if i < 0 {
		return sql.ErrCantDropFieldOrKey.New(name)
	}
	if t.keys[i].primary {
		return Unsupported("dropping a primary key")
	}
	if err := t.session.alter(ctx, "DROP INDEX "+quoteName(t.keys[i].sqliteName)); err != nil {
		return err
	}
	return t.session.watchTimes(ctx, t.name)
}

func (*table) RenameIndex(*sql.Context, string, string) error {
	return Unsupported("renaming an index: drop it and create it again")
}

// watchTimes gives each indexed time column, and no other, its partial index of
// oddly spelled times.
func (s *Session) watchTimes(ctx *sql.Context, name string) error {
	d, err := s.define(ctx, s.object(name))
	if err != nil {
		return err
	}
	const prefix = hiddenPrefix + "_odd_times."
	existing, err := s.conn.all(`SELECT l.name, i.name FROM pragma_index_list(?) l, pragma_index_info(l.name) i
		WHERE l.name GLOB '`+prefix+`*'`, d.name)
	if err != nil {
		return err
	}
	for i, c := range d.columns {
		wanted := c.codec != nil && types.IsTime(c.codec.typ) && d.isIndexed(i)
		at := slices.IndexFunc(existing, func(r record) bool { return r[1] == c.name })
		switch {
		case wanted && at < 0:
			var index string
			index, err = s.freeIndexName(prefix + d.name + "." + c.name)
			if err == nil {
				err = s.alter(ctx, fmt.Sprintf("CREATE INDEX %s ON %s (%s) WHERE %s",
					quoteName(index), quoteName(d.name), quoteName(c.name), oddlySpelled(c.name, c.codec.typ)))
			}
		case !wanted && at >= 0:
			err = s.alter(ctx, "DROP INDEX "+quoteName(asText(existing[at][0])))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (t *table) AddColumn(ctx *sql.Context, c *sql.Column, order *sql.ColumnOrder) error {
	t, err := t.current(ctx)
	switch {
	case err != nil:
		return err
	case order != nil:
		return Unsupported("FIRST or AFTER: a new column goes last")
	case c.PrimaryKey, c.AutoIncrement:
		return Unsupported("adding a primary key or AUTO_INCREMENT to a table")
	case !c.Default.IsLiteral(), !c.Nullable && c.Default == nil:
		return Unsupported("adding %s: it must allow NULL or have a constant default", c.Name)
	}
	line, err := columnSQL(ctx, c)
	if err != nil {
		return err
	}
	return t.session.alter(ctx, fmt.Sprintf("ALTER TABLE %s ADD COLUMN %s", quoteName(t.name), line))
}

func (t *table) DropColumn(ctx *sql.Context, name string) error {
	t, err := t.current(ctx)
	if err != nil {
		return err
	}
	if t.isIndexed(t.columnIndex(name)) {
		return Unsupported("dropping %s while it is part of a key", name)
	}
	return t.session.alter(ctx, fmt.Sprintf("ALTER TABLE %s DROP COLUMN %s", quoteName(t.name), quoteName(name)))
}

func (*table) ModifyColumn(*sql.Context, string, *sql.Column, *sql.ColumnOrder) error {
	return Unsupported("changing or renaming a column: copy the rows into a new table")
}
