package reader

import (
	"cmp"
	"context"
	"database/sql/driver"
	"fmt"
	"slices"
	"strings"
)

// maxTableColumns is SQLite's limit.
const maxTableColumns = 2000

// Table is the rows of some files, with a type for each column. Close it to
// release its temporary file.
type Table struct {
	Columns []Column
	// Report is complete after Each.
	Report Report

	options  *Options
	keepText []string
	guesses  []*typeGuess
	byName   map[string]int
	rows     spool
}

// Column is a name that no other column has in any letter case, and a SQL type.
type Column struct {
	Name string
	Type string // INTEGER, REAL, TEXT or BLOB
}

// ReadTable reads the files to their ends, since a column's type depends on all
// its values. Files are joined by column name. Columns named in keepText stay as
// they are written.
func ReadTable(ctx context.Context, paths []string, options *Options, keepText []string) (*Table, error) {
	t := &Table{options: options, keepText: keepText, byName: map[string]int{}}
	// Reading goes on apart, so that a silent pipe cannot outlast ctx.
	read := make(chan error)
	go func() {
		err := t.read(ctx, paths)
		select {
		case read <- err:
		case <-ctx.Done():
			t.Close()
		}
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-read:
		if err != nil {
			t.Close()
			return nil, err
		}
		return t, nil
	}
}

func (t *Table) read(ctx context.Context, paths []string) error {
	var reused block
	var places []int // of the source's columns in the table
	var row []field
	var scratch arena
	err := eachBlock(paths, t.options, nil, false, func() *block { return &reused }, func(b *block) (err error) {
		if b.first {
			places = nil
		}
		b.decode(func(line int64, fields []field, bad error) {
			at := place{b.source, line}
			if err != nil {
				return
			} else if bad != nil {
				err = t.Report.reject(rowError{at, bad}, t.options.skipBad)
				return
			}
			if places, err = t.addColumns(b.source, places); err != nil {
				return
			}
			row = slices.Grow(row[:0], len(t.Columns))[:len(t.Columns)]
			clear(row)
			for i, f := range fields {
				row[places[i]] = f
				if len(f.text) > 0 {
					scratch.reset()
					t.guesses[places[i]].observe(f, at, &scratch)
				}
			}
			err = t.rows.add(at, row)
		})
		t.Report.hear(b)
		if err == nil {
			places, err = t.addColumns(b.source, places)
		}
		return cmp.Or(err, ctx.Err())
	})
	if err != nil {
		return err
	}
	if len(t.Columns) == 0 {
		return fmt.Errorf("%s has no columns", paths[0])
	}
	for i, guess := range t.guesses {
		if t.Columns[i].Type, err = guess.decide(); err != nil {
			return fmt.Errorf("%w, or keep the column as it is written with --text %q", err, guess.name)
		}
		if remark := guess.remark(); remark != "" {
			t.Report.remarks = append(t.Report.remarks, remark)
		}
	}
	return nil
}

// addColumns gives a place in the table to the source's columns that have none yet.
func (t *Table) addColumns(s *source, places []int) ([]int, error) {
	for len(places) < len(s.columns) {
		base := cmp.Or(strings.ReplaceAll(s.columns[len(places)], "\x00", ""), fmt.Sprintf("column%d", len(places)+1))
		name := base
		index, known := t.byName[strings.ToLower(name)]
		for n := 2; known && slices.Contains(places, index); n++ {
			name = fmt.Sprintf("%s_%d", base, n)
			index, known = t.byName[strings.ToLower(name)]
		}
		if !known {
			index = len(t.Columns)
			if index == maxTableColumns {
				return nil, fmt.Errorf("%s: there are more columns than a table's limit of %d", s.name, maxTableColumns)
			}
			t.byName[strings.ToLower(name)] = index
			t.Columns = append(t.Columns, Column{Name: name})
			t.guesses = append(t.guesses, newTypeGuess(name, t.options, len(matchColumn(t.keepText, name)) > 0))
		}
		places = append(places, index)
	}
	return places, nil
}

// Len is the number of rows, with any that Each will find to be bad.
func (t *Table) Len() int64 { return t.rows.rows }

// Each calls use with every row, as nil, int64, float64, string and []byte.
// The slice is reused, and the values in it are the caller's to keep.
func (t *Table) Each(use func([]driver.Value) error) error {
	values := make([]driver.Value, len(t.Columns))
	var scratch arena
	return t.rows.replay(func(at place, fields []field) (err error) {
		clear(values)
		scratch.reset()
		for i, f := range fields {
			if len(f.text) == 0 {
				continue
			}
			if values[i], err = t.guesses[i].convert(f, at.source, &scratch); err != nil {
				return t.Report.reject(rowError{at, err}, t.options.skipBad)
			}
		}
		t.Report.Rows++
		return use(values)
	})
}

// Close releases the rows.
func (t *Table) Close() { t.rows.close() }
