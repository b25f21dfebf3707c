package store

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
)

// A table is a definition as one statement of one session sees it.
type table struct {
	*definition
	session *Session
	codecs  []*codec
	schema  sql.Schema
	// searches is filled when an index is first wanted.
	searches *searches

	projection []string // nil for every column
	selected   []int
}

var (
	_ sql.ProjectedTable        = (*table)(nil)
	_ sql.PrimaryKeyTable       = (*table)(nil)
	_ sql.IndexAddressableTable = (*table)(nil)
	_ sql.IndexedTable          = (*table)(nil)
)

func (s *Session) openTable(ctx *sql.Context, o *object) (*table, error) {
	d, err := s.define(ctx, o)
	if err != nil {
		return nil, err
	}
	var seen []classes
	if slices.ContainsFunc(d.columns, func(c column) bool { return c.codec == nil }) {
		if seen, err = s.classesOf(ctx, d, false); err != nil {
			return nil, err
		}
	}
	t := &table{definition: d, session: s, searches: &searches{}}
	for i, c := range d.columns {
		shown := &sql.Column{
			Name: c.name, Source: d.name, DatabaseSource: s.store.name, Comment: c.note.Comment,
			Nullable: !c.notNull, PrimaryKey: slices.Contains(d.primary, i), AutoIncrement: i == d.counter,
			Default: unresolved(c.note.Default), OnUpdate: unresolved(c.note.OnUpdate),
		}
		stored := c.codec
		if stored == nil {
			stored = looseCodec(seen[i])
			stored.convertsText = c.declared != "" && declaredClasses(c.declared)&(classText|classBlob) == 0
			shown.Default = sqliteDefaultOf(c, stored)
		}
		if shown.AutoIncrement {
			shown.Extra = "auto_increment"
		}
		shown.Type = stored.typ
		t.codecs, t.schema, t.selected = append(t.codecs, stored), append(t.schema, shown), append(t.selected, i)
	}
	return t, nil
}

func (t *table) Name() string          { return t.name }
func (t *table) String() string        { return t.name }
func (t *table) Projections() []string { return t.projection }

// PadsText reports whether the table's PAD SPACE collations ignore trailing spaces.
func (t *table) PadsText() bool { return t.padsText }

func (t *table) Schema(*sql.Context) sql.Schema {
	if t.projection == nil {
		return t.schema
	}
	projected := make(sql.Schema, len(t.selected))
	for i, column := range t.selected {
		projected[i] = t.schema[column]
	}
	return projected
}

func (t *table) PrimaryKeySchema(*sql.Context) sql.PrimaryKeySchema {
	return sql.NewPrimaryKeySchema(t.schema, t.primary...)
}

func (t *table) WithProjections(_ *sql.Context, names []string) (sql.Table, error) {
	projected := *t
	projected.projection, projected.selected = append([]string{}, names...), make([]int, len(names))
	for i, name := range names {
		projected.selected[i] = t.columnIndex(name)
		if projected.selected[i] < 0 {
			return nil, sql.ErrTableColumnNotFound.New(t.name, name)
		}
	}
	return &projected, nil
}

// whole returns the table without its projection.
func (t *table) whole() *table {
	whole := *t
	whole.projection, whole.selected = nil, make([]int, len(t.columns))
	for i := range whole.selected {
		whole.selected[i] = i
	}
	return &whole
}

// selectList returns the SQL that reads the columns. The plus sign hides their
// declared types, by which the driver would turn text into times.
func (t *table) selectList(columns []int, withLocator bool) string {
	var list []string
	for _, i := range columns {
		list = append(list, "+"+quoteName(t.columns[i].name))
	}
	if withLocator {
		for _, part := range t.locator {
			list = append(list, "+"+part)
		}
	}
	if len(list) == 0 {
		list = []string{"NULL"}
	}
	return fmt.Sprintf("SELECT %s FROM %s", strings.Join(list, ", "), quoteName(t.name))
}

// decode turns the first values of a record into the given columns.
func (t *table) decode(ctx *sql.Context, columns []int, stored record) (sql.Row, error) {
	row := make(sql.Row, len(columns))
	for i, column := range columns {
		if stored[i] == nil {
			continue
		}
		var err error
		if row[i], err = t.codecs[column].decode(ctx, stored[i]); err != nil {
			return nil, t.misfit(ctx, column, stored[i])
		}
	}
	return row, nil
}

func (t *table) encode(ctx *sql.Context, row sql.Row) (record, error) {
	if len(row) != len(t.codecs) {
		return nil, sql.ErrUnexpectedRowLength.New(len(t.codecs), len(row))
	}
	stored := make(record, len(row))
	for i, v := range row {
		var err error
		if stored[i], err = t.codecs[i].store(ctx, v); err != nil {
			return nil, fmt.Errorf("column %s: %w", t.columns[i].name, err)
		}
	}
	return stored, nil
}
