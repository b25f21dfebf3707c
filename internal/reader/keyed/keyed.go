// Package keyed gathers rows that name their own columns, as JSON objects and
// log lines do, into columns.
package keyed

import (
	"slices"
	"strings"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// batchValues bounds a batch, whose rows may have thousands of columns that they do not fill.
const batchValues = 1 << 16

// A Selection says which keys make a batch's columns. Embedded in a file, it
// gives the methods of format.Keyed. The zero value takes every key.
type Selection struct {
	// Names are those given to SelectNames.
	Names []string

	positions map[string]int
	width     int
}

// SelectNames implements format.Keyed.
func (s *Selection) SelectNames(names []string) error {
	*s = Selection{Names: names, positions: map[string]int{}, width: len(names)}
	return nil
}

// SelectKeys implements format.Keyed.
func (s *Selection) SelectKeys(positions map[string]int, width int) {
	*s = Selection{positions: positions, width: width}
}

// A Builder gathers the batches of a part. The zero V stands for NULL.
type Builder[V any] struct {
	selection *Selection
	positions map[string]int // of the keys seen, or -1
	recent    []placedKey
	names     []string
	columns   [][]V
	found     []bool
	lines     []int64
}

// Start begins a part.
func (b *Builder[V]) Start(selection *Selection) {
	b.selection, b.positions, b.recent, b.names = selection, map[string]int{}, nil, nil
	b.columns = slices.Grow(b.columns[:0], selection.width)[:selection.width]
	b.found = make([]bool, selection.width)
}

// StartBatch drops the rows gathered so far.
func (b *Builder[V]) StartBatch() {
	b.lines = b.lines[:0]
	for i := range b.columns {
		b.columns[i] = b.columns[i][:0]
	}
}

// Position returns the place in the batch of a row's nth key, or -1 if it has
// none. That is mostly the key that the last row had there, which spares a look-up.
func (b *Builder[V]) Position(n int, key string) int {
	if n == len(b.recent) {
		b.recent = append(b.recent, placedKey{key, b.lookUp(key)})
	} else if b.recent[n].key != key {
		b.recent[n] = placedKey{key, b.lookUp(key)}
	}
	return b.recent[n].position
}

type placedKey struct {
	key      string
	position int
}

func (b *Builder[V]) lookUp(key string) int {
	position, known := b.positions[key]
	if !known {
		key = strings.Clone(key)
		position = b.place(key)
		b.positions[key] = position
	}
	return position
}

func (b *Builder[V]) place(key string) int {
	if position, selected := b.selection.positions[key]; selected {
		return position
	}
	if b.selection.positions != nil {
		return slices.IndexFunc(b.selection.Names, func(name string) bool { return format.SameName(name, key) })
	}
	if len(b.names) > format.MaxColumns {
		return -1 // the caller will refuse those there are
	}
	b.names, b.columns, b.found = append(b.names, key), append(b.columns, nil), append(b.found, false)
	return len(b.names) - 1
}

// Declare says that a column is there, whether or not a row has it.
func (b *Builder[V]) Declare(key string) {
	if position := b.lookUp(key); position >= 0 {
		b.found[position] = true
	}
}

// Set gives the current row a value, unless the position is -1.
func (b *Builder[V]) Set(position int, value V) {
	if position >= 0 {
		b.columns[position], b.found[position] = append(b.Column(position), value), true
	}
}

// EndRow ends the current row.
func (b *Builder[V]) EndRow(line int64) { b.lines = append(b.lines, line) }

// Full reports whether the batch should end.
func (b *Builder[V]) Full() bool { return len(b.lines)*len(b.columns) >= batchValues }

// Column returns a value for each row that has ended.
func (b *Builder[V]) Column(position int) []V {
	values := b.columns[position]
	if len(values) < len(b.lines) {
		values = append(values, make([]V, len(b.lines)-len(values))...)
		b.columns[position] = values
	}
	return values[:len(b.lines)]
}

// Finish sets all of rows but the values, and gives it a column for each position.
func (b *Builder[V]) Finish(rows *format.Rows) {
	rows.Rows, rows.Lines, rows.Names, rows.Found = len(b.lines), b.lines, b.names, b.found
	rows.Columns = slices.Grow(rows.Columns[:0], len(b.columns))[:len(b.columns)]
}
