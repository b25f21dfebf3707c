package format

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"
)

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

// NoSuchColumn is an error that lists the columns there are.
func NoSuchColumn(name string, columns []string) error {
	const listed = 200
	var names []string
	for _, column := range columns[:min(len(columns), listed)] {
		names = append(names, Show([]byte(column)))
	}
	if len(columns) > listed {
		names = append(names, fmt.Sprintf("and %d more", len(columns)-listed))
	}
	return fmt.Errorf("no column is named %q; the columns are %s", name, strings.Join(names, ", "))
}

// Unnamed is the name of a column that has none, by its position from 0.
func Unnamed(position int) string { return fmt.Sprintf("column%d", position+1) }
