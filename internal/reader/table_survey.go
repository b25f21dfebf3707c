package reader

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/lastseen-sql/lastseen/internal/reader/files"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
	"github.com/lastseen-sql/lastseen/internal/reader/typing"
)

// survey is the first pass, which finds the columns and what their values are.
func (t *Table) survey(ctx context.Context, paths []string) error {
	var opened []*tableFile
	open := func(index int) (*fileJob, error) {
		from, err := t.options.openStream(paths[index])
		if err != nil {
			return nil, err
		}
		file := new(tableFile)
		opened = append(opened, file)
		in, err := t.options.open(paths[index], file.snapshot.take(paths[index], from), nil, false)
		if err != nil {
			return nil, err
		}
		s := &fileSurvey{table: t, input: in, file: file, positions: map[string]int{}, apart: map[string]bool{}}
		if err := s.selectColumns(); err != nil {
			return nil, in.fail(err)
		}
		return &fileJob{input: in, begin: s.begin, work: s.work, end: s.end}, nil
	}
	return runPipeline(ctx, Workers(), len(paths), open, func() { (&Table{files: opened}).Close() })
}

// A fileSurvey is the first pass over one file.
type fileSurvey struct {
	*input
	table *Table
	file  *tableFile
	// selected are the columns that are looked at, in a format.File.
	selected []int
	// noDates has the columns that are plainly not dates, by position or by key.
	noDates sync.Map

	// The rest is changed only by commits.
	guesses   []typing.Guess // for each of the file's names
	positions map[string]int // of keys among those
	// apart has the keys, in lower case, that some row has in two letter cases.
	apart map[string]bool
}

func (s *fileSurvey) selectColumns() error {
	if keyed, ok := s.parts.(format.Keyed); ok {
		keyed.SelectKeys(nil, 0)
		return nil
	}
	names := s.parts.Columns()
	if len(names) > maxTableColumns {
		return errTooWide
	}
	s.file.names, s.guesses = names, make([]typing.Guess, len(names))
	renamed := len(spellings(names)) < len(names)
	for i, name := range names {
		if renamed || s.table.isUsed(columnName(name, i)) {
			s.selected = append(s.selected, i)
		} else {
			s.guesses[i].Unseen = true
		}
	}
	return s.parts.(format.File).Select(s.selected)
}

// spellings gives the positions of the names that are the same but for letter case.
func spellings(names []string) map[string][]int {
	positions := make(map[string][]int, len(names))
	for i, name := range names {
		positions[strings.ToLower(name)] = append(positions[strings.ToLower(name)], i)
	}
	return positions
}

func (s *fileSurvey) begin() error {
	s.table.Report.hear(s.place, s.remarks())
	for _, column := range s.omitted() {
		s.table.Report.remark(s.place, fmt.Sprintf("left out column %q, which %s", column.Name, column.Reason))
	}
	return nil
}

// A partSurvey is what one part has shown.
type partSurvey struct {
	tally   Report
	keys    []string // of a format.Keyed
	guesses []typing.Guess
	apart   []string
}

// id is what a part's column goes by in noDates.
func (p *partSurvey) id(position int) any {
	if p.keys != nil {
		return p.keys[position]
	}
	return position
}

func (s *fileSurvey) work(_ int, t *task) (commit, error) {
	var part partSurvey
	var rows format.Rows
	observer := typing.Observer{Settings: s.table.options.typing(), Place: s.place, Commas: s.commas, Rows: &rows}
	err := t.eachBatch(&rows, len(s.selected), func() error {
		part.tally.Rows += int64(rows.Rows)
		part.tally.hear(s.place, rows.Remarks)
		part.keys, part.apart = rows.Names, append(part.apart, keysInOneRow(&rows)...)
		part.guesses = append(part.guesses, make([]typing.Guess, len(rows.Columns)-len(part.guesses))...)
		for i := range rows.Columns {
			guess := &part.guesses[i]
			if !guess.NoDates {
				_, guess.NoDates = s.noDates.Load(part.id(i))
			}
			observer.Observe(guess, &rows.Columns[i])
			if t.first {
				s.giveUpDates(guess, part.id(i))
			}
		}
		return part.tally.reject(s.place, rows.Faults, s.table.options.skipBad)
	})
	return func() error { return s.merge(&part) }, err
}

// giveUpDates takes a guess that has seen all of the file so far, so that the
// outcome does not depend on which worker is ahead.
func (s *fileSurvey) giveUpDates(guess *typing.Guess, id any) {
	if !guess.NoDates && guess.HasFewDates() {
		guess.NoDates = true
		s.noDates.Store(id, true)
	}
}

// keysInOneRow returns, in lower case, the keys that a row has in two letter cases.
func keysInOneRow(rows *format.Rows) (keys []string) {
	for key, positions := range spellings(rows.Names) {
		for row := 0; row < rows.Rows && len(positions) > 1; row++ {
			first := slices.IndexFunc(positions, func(i int) bool { return !rows.Columns[i].IsNull(row) })
			if slices.ContainsFunc(positions[first+1:], func(i int) bool { return !rows.Columns[i].IsNull(row) }) {
				keys = append(keys, key)
				break
			}
		}
	}
	return keys
}

func (s *fileSurvey) merge(part *partSurvey) error {
	s.table.Report.add(&part.tally)
	s.file.rows += part.tally.Rows
	for _, key := range part.apart {
		s.apart[key] = true
	}
	for i := range part.guesses {
		var guess *typing.Guess
		if part.keys == nil {
			guess = &s.guesses[s.selected[i]]
		} else {
			guess = s.guessFor(part.keys[i])
		}
		guess.Merge(&part.guesses[i])
		s.giveUpDates(guess, part.id(i))
	}
	if len(s.guesses) > format.MaxColumns {
		return s.named(errTooWide)
	}
	return nil
}

func (s *fileSurvey) guessFor(key string) *typing.Guess {
	position, known := s.positions[key]
	if !known {
		position = len(s.guesses)
		s.positions[key], s.file.names, s.guesses = position, append(s.file.names, key), append(s.guesses, typing.Guess{})
	}
	return &s.guesses[position]
}

// end joins the file's columns to the table's.
func (s *fileSurvey) end() error {
	t, file := s.table, s.file
	known := len(t.Columns)
	_, isKeyed := s.parts.(format.Keyed)
	for i, name := range file.names {
		taken := file.places
		if isKeyed && !s.apart[strings.ToLower(name)] {
			taken = nil // a key in another letter case is the same column
		}
		place, err := t.place(columnName(name, i), taken)
		if err != nil {
			return s.named(err)
		}
		file.places = append(file.places, place)
		t.guesses[place].Merge(&s.guesses[i])
	}
	if known > 0 && file.rows > 0 && len(file.places) > 0 && slices.Min(file.places) >= known {
		t.Report.remark(s.place, "none of its columns is in the files before it; if it is no part of the table, name the others with a pattern")
	}
	if last := len(t.files) - 1; last >= 0 && slices.Equal(t.files[last].names, file.names) {
		file.names = t.files[last].names // thousands of files may have the same
	}
	t.files = append(t.files, file)
	return s.addPartitions()
}

// addPartitions adds the columns of name=value folders, unless the file has its own.
func (s *fileSurvey) addPartitions() error {
	names, values := files.Partitions(s.path)
	observer := typing.Observer{Settings: s.table.options.typing(), Place: format.Place{File: s.place.File}, Rows: new(format.Rows)}
	for i, name := range names {
		place, err := s.table.place(columnName(name, i), nil)
		if err != nil {
			return s.named(err)
		}
		if slices.Contains(s.file.places, place) {
			continue
		}
		if s.file.constants == nil {
			s.file.constants = map[int]string{}
		}
		s.file.constants[place] = values[i]
		value := constant(values[i])
		value.Codes = []uint32{0}
		observer.Observe(s.table.guesses[place], &value)
	}
	return nil
}
