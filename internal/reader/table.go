package reader

import (
	"context"
	"fmt"
	"slices"

	"github.com/lastseen-sql/lastseen/internal/batch"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
	"github.com/lastseen-sql/lastseen/internal/reader/typing"
	"github.com/lastseen-sql/lastseen/sketch"
)

// maxTableColumns is SQLite's limit.
const maxTableColumns = 2000

// TableRequest says which columns need a type.
type TableRequest struct {
	// KeepText names columns that stay as they are written.
	KeepText []string
	// Used, if set, spares the others from being looked at. They stay Text.
	Used func(column string) bool
}

// Table is the rows of some files, with a type for each column. It holds none of
// them, and each scan reads the files again. Close it to release the copy of a pipe.
type Table struct {
	Columns []Column
	Report  Report

	options *Options
	request TableRequest
	files   []*tableFile
	byName  map[string]int // in lower case
	guesses []*typing.Guess
	types   []typing.Type
}

// Column is a name that no other column has in any letter case, and a type.
type Column struct {
	Name string
	// Kind is never Untyped or LocalTime. A Time is in UTC, and a Date in no zone.
	Kind batch.Kind
	// Written is set for booleans, and for ISO 8601 times that need no shift to
	// UTC. A scan gives such a column as Text, as the file spells it.
	Written bool
	// OddTime is set for Written times of which SQLite's date functions misread some, such as those that end in +00.
	OddTime bool
	// Digits is set for Text whose values are all whole numbers, some with zeros in front, such as 03.
	Digits bool
}

// A tableFile is what the first pass found out about a file.
type tableFile struct {
	snapshot snapshot
	// names are its own columns, and places their positions in the table.
	names  []string
	places []int
	// constants are the values that its folders give, by their positions in the table.
	constants map[int]string
	rows      int64 // that decode, whether or not they convert
}

// OpenTable reads the files to their ends, since a column's type depends on all
// its values. Files are joined by column name. Every bad row is refused or
// counted here, so the report is final.
func OpenTable(ctx context.Context, paths []string, options *Options, request TableRequest) (*Table, error) {
	if err := options.check(sketch.UnitBySize); err != nil {
		return nil, err
	}
	t := &Table{options: options, request: request, byName: map[string]int{}}
	if err := t.survey(ctx, paths); err != nil {
		return nil, err
	}
	err := t.decide(paths)
	if err == nil && slices.ContainsFunc(t.types, func(column typing.Type) bool { return column.MayReject }) {
		err = t.countRejected(ctx)
	}
	if err != nil {
		t.Close()
		return nil, err
	}
	return t, nil
}

func (t *Table) decide(paths []string) error {
	if len(t.Columns) == 0 {
		return fmt.Errorf("%s has no columns", paths[0])
	}
	var names []string
	for i, column := range t.Columns {
		names = append(names, column.Name)
		if format.MatchColumn(t.request.KeepText, column.Name) != nil || !t.isUsed(column.Name) {
			t.guesses[i].Unseen = true
		}
	}
	serials := typing.Serials(names, t.guesses)
	for i, guess := range t.guesses {
		decided, err := guess.Decide(names[i], t.options.typing(), t.options.serialDates && serials[i])
		if err != nil {
			return fmt.Errorf("%w, or keep the column as it is written with --text %q", err, names[i])
		}
		if decided.Remark != "" {
			t.Report.remark(format.Place{}, decided.Remark)
		}
		t.types = append(t.types, decided)
		t.Columns[i] = Column{Name: names[i], Kind: decided.Kind, Written: decided.Written, OddTime: decided.OddTime, Digits: decided.Digits}
	}
	return nil
}

func (t *Table) isUsed(name string) bool { return t.request.Used == nil || t.request.Used(name) }

// Len is the number of rows.
func (t *Table) Len() int64 { return t.Report.Rows }

// Close releases the copies of pipes. Every cursor must be closed first.
func (t *Table) Close() {
	for _, file := range t.files {
		file.snapshot.copy.Close()
	}
}
