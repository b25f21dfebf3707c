package csv

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A header finds itself again further down, where cat has joined files. The
// zero value finds nothing.
type header struct {
	names []string // in lower case
	// probe is the first column with a name, and the one that is looked at in every row.
	probe int
	// lengths has, for a first byte, a bit for the length of each name that starts so.
	lengths [256]uint64
}

func newHeader(columns []string) header {
	h := header{names: lowered(columns), probe: max(0, slices.IndexFunc(columns, func(name string) bool { return name != "" }))}
	for _, name := range columns {
		if name == "" {
			continue
		}
		first, _ := utf8.DecodeRuneInString(name)
		for _, letter := range []rune{unicode.ToLower(first), unicode.ToUpper(first)} {
			h.lengths[string(letter)[0]] |= 1 << (len(name) % 64)
		}
	}
	return h
}

func lowered(cells []string) []string {
	lower := make([]string, len(cells))
	for i, cell := range cells {
		lower[i] = strings.ToLower(cell)
	}
	return lower
}

// mayHave is a quick look that rules out nearly every value that is not a name.
func (h *header) mayHave(value []byte) bool {
	return len(value) > 0 && h.lengths[value[0]]>>(uint(len(value))%64)&1 != 0
}

func (h *header) has(value []byte) bool {
	for _, name := range h.names {
		if len(name) == len(value) && bytes.EqualFold([]byte(name), value) {
			return true
		}
	}
	return false
}

var errReordered = errors.New("the header is repeated with its columns in another order; name the files one by one, and do not join them first")

// isRepeated reports whether a row is the header. In another order it is an
// error, as every row after it would be misread.
func (h *header) isRepeated(cells []string) (bool, error) {
	cells = lowered(cells[:min(len(cells), len(h.names))])
	if slices.Equal(cells, h.names) {
		return true, nil
	}
	// Single letters are as likely to be values.
	hasWords := slices.ContainsFunc(cells, func(cell string) bool { return len(cell) > 1 && !isData(cell) })
	slices.Sort(cells)
	if hasWords && slices.Equal(cells, slices.Sorted(slices.Values(h.names))) {
		return false, errReordered
	}
	return false, nil
}
