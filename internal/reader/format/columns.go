package format

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// ErrTooManyColumns is a file wider than MaxColumns.
var ErrTooManyColumns = fmt.Errorf("there are more columns than the limit of %d", MaxColumns)

// SameName ignores padding, letter case, how accents are encoded, and whether
// words are joined by spaces or underscores.
func SameName(a, b string) bool {
	fold := func(name string) string {
		return norm.NFC.String(strings.ReplaceAll(strings.TrimSpace(name), " ", "_"))
	}
	return strings.EqualFold(fold(a), fold(b))
}

// MatchColumn returns the columns with that very name, or else those with one like it.
func MatchColumn(columns []string, name string) []int {
	var exact, alike []int
	for i, column := range columns {
		if column == name {
			exact = append(exact, i)
		} else if SameName(column, name) {
			alike = append(alike, i)
		}
	}
	if exact != nil {
		return exact
	}
	return alike
}

// SetColumns finds the wanted columns among the file's.
func (s *Source) SetColumns(columns []string) error {
	if len(columns) > MaxColumns {
		return ErrTooManyColumns
	}
	s.Columns, s.Slots = columns, make([]int, len(columns))
	for i := range s.Slots {
		s.Slots[i] = -1
		if s.Wanted == nil {
			s.Slots[i] = i
		}
	}
	for slot, name := range s.Wanted {
		switch matches := MatchColumn(columns, name); len(matches) {
		case 0:
			return s.NoSuchColumn(name)
		case 1:
			if s.Slots[matches[0]] < 0 {
				s.Slots[matches[0]] = slot
			}
			s.Picks[slot] = s.Slots[matches[0]]
		default:
			return fmt.Errorf("columns %d and %d are both named %q; rename one", matches[0]+1, matches[1]+1, name)
		}
	}
	return nil
}

// NoSuchColumn is an error that lists the columns there are.
func (s *Source) NoSuchColumn(name string) error {
	const listed = 200
	var names []string
	for _, column := range s.Columns[:min(len(s.Columns), listed)] {
		names = append(names, Show([]byte(column)))
	}
	if len(s.Columns) > listed {
		names = append(names, fmt.Sprintf("and %d more", len(s.Columns)-listed))
	}
	hint := ""
	if s.Format == CSV && len(s.Columns) == 1 {
		hint = " (if that is wrong, see --delimiter, --header-line and --input)"
	}
	return fmt.Errorf("no column is named %q; the columns are %s%s", name, strings.Join(names, ", "), hint)
}

// NewRow returns the space for one decoded row.
func (s *Source) NewRow() []Field {
	if s.Wanted == nil {
		return make([]Field, len(s.Columns))
	}
	return make([]Field, len(s.Wanted))
}
