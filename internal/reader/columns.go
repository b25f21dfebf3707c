package reader

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"
)

var errTooManyColumns = fmt.Errorf("there are more columns than the limit of %d", maxColumns)

// sameName ignores padding, letter case, how accents are encoded, and whether
// words are joined by spaces or underscores.
func sameName(a, b string) bool {
	fold := func(name string) string {
		return norm.NFC.String(strings.ReplaceAll(strings.TrimSpace(name), " ", "_"))
	}
	return strings.EqualFold(fold(a), fold(b))
}

// matchColumn returns the columns with that very name, or else those with one like it.
func matchColumn(columns []string, name string) []int {
	var exact, alike []int
	for i, column := range columns {
		if column == name {
			exact = append(exact, i)
		} else if sameName(column, name) {
			alike = append(alike, i)
		}
	}
	if exact != nil {
		return exact
	}
	return alike
}

// setColumns finds the wanted columns among the file's.
func (s *source) setColumns(columns []string) error {
	if len(columns) > maxColumns {
		return errTooManyColumns
	}
	s.columns, s.slots = columns, make([]int, len(columns))
	for i := range s.slots {
		s.slots[i] = -1
		if s.wanted == nil {
			s.slots[i] = i
		}
	}
	for slot, name := range s.wanted {
		switch matches := matchColumn(columns, name); len(matches) {
		case 0:
			return s.noSuchColumn(name)
		case 1:
			if s.slots[matches[0]] < 0 {
				s.slots[matches[0]] = slot
			}
			s.picks[slot] = s.slots[matches[0]]
		default:
			return fmt.Errorf("columns %d and %d are both named %q; rename one", matches[0]+1, matches[1]+1, name)
		}
	}
	return nil
}

func (s *source) noSuchColumn(name string) error {
	const listed = 200
	var names []string
	for _, column := range s.columns[:min(len(s.columns), listed)] {
		names = append(names, show([]byte(column)))
	}
	if len(s.columns) > listed {
		names = append(names, fmt.Sprintf("and %d more", len(s.columns)-listed))
	}
	hint := ""
	if s.format == formatCSV && len(s.columns) == 1 {
		hint = " (if that is wrong, see --delimiter, --header-line and --input)"
	}
	return fmt.Errorf("no column is named %q; the columns are %s%s", name, strings.Join(names, ", "), hint)
}

// newRow returns the space for one decoded row.
func (s *source) newRow() []field {
	if s.wanted == nil {
		return make([]field, len(s.columns))
	}
	return make([]field, len(s.wanted))
}
