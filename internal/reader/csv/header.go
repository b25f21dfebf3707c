package csv

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lastseen-sql/lastseen/internal/reader/dates"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// A sampleRow is a row from the top of a file, split on one candidate delimiter.
type sampleRow struct {
	cells      []string
	filled     int // cells that are not empty
	start, end int // in the sample
}

// A layout is a guess at the delimiter and the header.
type layout struct {
	delimiter byte
	rows      []sampleRow
	header    int // index in rows
	// fits counts the rows below the header that have as many cells.
	fits int
}

func (s file) startCSV(lines *format.Lines) error {
	candidates, err := s.candidateDelimiters(lines)
	if err != nil {
		return err
	}
	var best layout
	for sure := false; ; {
		if best, sure, err = s.findLayout(lines.Sample(), candidates); err != nil {
			return err
		}
		if sure || lines.Ended || len(best.rows) >= format.SampleRows || len(lines.Pending) > format.MaxRowBytes/2 {
			break
		}
		if err := lines.FillLine(); err != nil {
			return err
		}
	}
	if len(best.rows) == 0 {
		return format.ErrNoContent
	}

	header := best.rows[best.header]
	lines.Discard(header.start)
	if best.header > 0 {
		s.Remarks = append(s.Remarks, fmt.Sprintf("%s: took line %d as the header; --header-line names another", s.Name, lines.Line))
	}
	lines.Discard(header.end - header.start)
	lines.WholeRows = s.wholeRows
	s.Delimiter, s.Decoder = best.delimiter, s.decodeCSV
	s.CommaDecimals = s.Settings.Decimal == format.DecimalComma || s.Settings.Decimal == "" && s.Delimiter != ','
	return s.SetColumns(best.columns())
}

// candidateDelimiters also moves past Excel's sep= line, and to --header-line.
func (s file) candidateDelimiters(lines *format.Lines) (string, error) {
	candidates := Delimiters
	first, _ := format.CutLine(lines.Sample())
	if hint := bytes.Trim(first, `" `); len(hint) >= 5 && bytes.EqualFold(hint[:4], []byte("sep=")) && len(bytes.Trim(hint[5:], Delimiters)) == 0 {
		candidates = string(hint[4:5])
		hintLine := lines.Line
		if err := lines.SkipLines(func([]byte) bool { return lines.Line == hintLine }); err != nil {
			return "", err
		}
	}
	if s.Settings.Delimiter != 0 {
		candidates = string(s.Settings.Delimiter)
	}
	err := lines.SkipLines(func([]byte) bool { return lines.Line < s.Settings.HeaderLine })
	if errors.Is(err, format.ErrNoContent) {
		err = fmt.Errorf("--header-line %d is past the end", s.Settings.HeaderLine)
	}
	return candidates, err
}

// findLayout picks the likeliest layout, and says whether more lines could change it.
func (s file) findLayout(sample []byte, candidates string) (best layout, sure bool, err error) {
	tied := byte(0)
	for i, delimiter := range []byte(candidates) {
		rows, err := splitSample(sample, delimiter)
		if err != nil {
			return best, false, err
		}
		guess := layout{delimiter: delimiter, rows: rows}
		if s.Settings.HeaderLine == 0 {
			// The names asked for mark the header without waiting for a row below it.
			guess.header = slices.IndexFunc(rows, s.hasWanted)
			if guess.header < 0 {
				guess.header = guessHeader(rows)
			}
		}
		guess.fits = fitting(rows, guess.header)
		switch order := s.compare(guess, best); {
		case i == 0 || order > 0:
			best, tied = guess, 0
		case order == 0 && guess.width() > 1:
			tied = delimiter
		}
	}
	if best.width() > 0 && s.hasWanted(best.rows[best.header]) {
		return best, true, nil
	}
	if tied != 0 {
		return best, false, fmt.Errorf("both %q and %q split the header %s and its rows evenly; name the one with --delimiter",
			best.delimiter, tied, showRow(sample[best.rows[best.header].start:best.rows[best.header].end]))
	}
	// A table without the names asked for: say so now, as the pipe may never end.
	return best, s.Live && best.fits > 0 && best.rows[best.header].filled > 1, nil
}

func (s file) compare(a, b layout) int {
	rank := func(l layout) []int {
		if l.width() == 0 {
			return nil
		}
		named, split := 0, 0
		if s.hasWanted(l.rows[l.header]) {
			named = 1
		}
		if l.width() > 1 {
			split = 1
		}
		return []int{named, split, l.fits, -l.header, l.width()}
	}
	return slices.Compare(rank(a), rank(b))
}

func (s file) hasWanted(row sampleRow) bool {
	for _, name := range s.Wanted {
		if len(format.MatchColumn(row.cells, name)) == 0 {
			return false
		}
	}
	return s.Wanted != nil
}

func (l layout) width() int {
	if len(l.rows) == 0 {
		return 0
	}
	return len(l.rows[l.header].cells)
}

// columns drops the unnamed, empty columns that a delimiter at each line's end makes.
func (l layout) columns() []string {
	names, used := l.rows[l.header].cells, 0
	for _, row := range l.rows[l.header:] {
		for i, cell := range row.cells[:min(len(row.cells), len(names))] {
			if cell != "" {
				used = max(used, i+1)
			}
		}
	}
	return names[:used]
}

// splitSample leaves out empty rows.
func splitSample(sample []byte, delimiter byte) ([]sampleRow, error) {
	var rows []sampleRow
	p := csvParser{text: sample, delimiter: delimiter, arena: new(format.Arena)}
	for p.next < len(sample) && len(rows) < format.SampleRows {
		row := sampleRow{start: p.next}
		for last := false; !last; {
			var value []byte
			value, last = p.field()
			if len(row.cells) > format.MaxColumns {
				continue
			}
			value, _ = format.Repair(value)
			row.cells = append(row.cells, strings.TrimSpace(string(value)))
			if len(value) > 0 {
				row.filled++
			}
		}
		if len(row.cells) > format.MaxColumns && len(rows) == 0 {
			return nil, format.ErrTooManyColumns
		}
		row.end = p.next
		if row.filled > 0 {
			rows = append(rows, row)
		}
	}
	return rows, nil
}

// fitting counts the rows below the header that the header can name.
func fitting(rows []sampleRow, header int) int {
	fits := 0
	for _, row := range rows[min(header+1, len(rows)):] {
		names := rows[header].cells
		common := min(len(names), len(row.cells))
		if strings.Join(names[common:], "") == "" && strings.Join(row.cells[common:], "") == "" {
			fits++
		}
	}
	return fits
}

// guessHeader takes the first row, unless a title or notes stand above a row
// that is fuller than all of them, holds only words, and fits what follows.
func guessHeader(rows []sampleRow) int {
	header := 0
	for i := 1; i < len(rows)-1; i++ {
		if !isTitle(rows, header) {
			break
		}
		if rows[i].filled > rows[header].filled && !slices.ContainsFunc(rows[i].cells, isData) && 2*fitting(rows, i) > len(rows)-i-1 {
			header = i
		}
	}
	return header
}

// isTitle reports whether a row is too narrow or too empty to name the rows below.
func isTitle(rows []sampleRow, i int) bool {
	row, fullest := rows[i], 0
	for _, below := range rows[i+1:] {
		fullest = max(fullest, below.filled)
	}
	switch {
	case 2*fitting(rows, i) <= len(rows)-i-1:
		return true
	case row.cells[0] == "" && row.filled == len(row.cells)-1:
		return false // a data frame's unnamed index
	}
	return 2*row.filled <= fullest || row.filled < fullest && slices.ContainsFunc(row.cells, isData)
}

// isData reports whether a cell is a number or a time, which few names are.
func isData(cell string) bool {
	_, err := dates.ParseDate([]byte(cell), nil)
	return err == nil || strings.Trim(cell, "0123456789+-.,") == "" && strings.ContainsAny(cell, "0123456789")
}

// Delimiters are tried where none is named: comma, semicolon, tab and bar.
const Delimiters = ",;\t|"

// Start finds the delimiter and the header.
func Start(s *format.Source, lines *format.Lines) error { return file{s}.startCSV(lines) }

// file is a source in this format.
type file struct{ *format.Source }
