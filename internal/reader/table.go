package reader

import (
	"cmp"
	"context"
	"database/sql/driver"
	"fmt"
	"slices"
	"strings"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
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
	var reused format.Block
	var places []int // of the source's columns in the table
	var row []format.Field
	var scratch format.Arena
	err := eachBlock(paths, t.options, nil, false, func() *format.Block { return &reused }, func(b *format.Block) (err error) {
		if b.First {
			places = nil
		}
		b.Decode(func(line int64, fields []format.Field, bad error) {
			at := format.Place{Source: b.Source, Line: line}
			if err != nil {
				return
			} else if bad != nil {
				err = t.Report.reject(format.RowError{At: at, Cause: bad}, t.options.skipBad)
				return
			}
			if places, err = t.addColumns(b.Source, places); err != nil {
				return
			}
			row = slices.Grow(row[:0], len(t.Columns))[:len(t.Columns)]
			clear(row)
			for i, f := range fields {
				row[places[i]] = f
				if len(f.Text) > 0 {
					scratch.Reset()
					t.guesses[places[i]].observe(f, at, &scratch)
				}
			}
			err = t.rows.add(at, row)
		})
		t.Report.hear(b)
		if err == nil {
			places, err = t.addColumns(b.Source, places)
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
func (t *Table) addColumns(s *format.Source, places []int) ([]int, error) {
	for len(places) < len(s.Columns) {
		base := cmp.Or(strings.ReplaceAll(s.Columns[len(places)], "\x00", ""), fmt.Sprintf("column%d", len(places)+1))
		name := base
		index, known := t.byName[strings.ToLower(name)]
		for n := 2; known && slices.Contains(places, index); n++ {
			name = fmt.Sprintf("%s_%d", base, n)
			index, known = t.byName[strings.ToLower(name)]
		}
		if !known {
			index = len(t.Columns)
			if index == maxTableColumns {
				return nil, fmt.Errorf("%s: there are more columns than a table's limit of %d", s.Name, maxTableColumns)
			}
			t.byName[strings.ToLower(name)] = index
			t.Columns = append(t.Columns, Column{Name: name})
			t.guesses = append(t.guesses, newTypeGuess(name, t.options, len(format.MatchColumn(t.keepText, name)) > 0))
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
	var scratch format.Arena
	return t.rows.replay(func(at format.Place, fields []format.Field) (err error) {
		clear(values)
		scratch.Reset()
		for i, f := range fields {
			if len(f.Text) == 0 {
				continue
			}
			if values[i], err = t.guesses[i].convert(f, at.Source, &scratch); err != nil {
				return t.Report.reject(format.RowError{At: at, Cause: err}, t.options.skipBad)
			}
		}
		t.Report.Rows++
		return use(values)
	})
}

// Close releases the rows.
func (t *Table) Close() { t.rows.close() }
