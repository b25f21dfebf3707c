package output

import (
	"bufio"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
)

const (
	// The first rows set the column widths; later ones stream past them.
	heldRows  = 1000
	heldBytes = 8 << 20
	// One huge value should not pad every other row to its width.
	maxColumnWidth = 120
	// A stream sets its widths from one row, so numbers get room to grow.
	liveNumberWidth = 9
)

type tableEncoder struct {
	out       *bufio.Writer
	header    []Value
	widths    []int
	hasNumber []bool
	hasText   []bool
	held      [][]Value
	heldSize  int
	cell      []byte // see spell
	live      bool
	released  bool
}

func newTable(out *bufio.Writer, columns []string, live bool) *tableEncoder {
	t := &tableEncoder{
		out: out, live: live,
		widths:    make([]int, len(columns)),
		hasNumber: make([]bool, len(columns)),
		hasText:   make([]bool, len(columns)),
	}
	for i, name := range columns {
		t.header = append(t.header, Text(name))
		t.widen(i, t.header[i])
	}
	return t
}

// spell puts a value's text in t.cell, and returns its width on a terminal.
func (t *tableEncoder) spell(value Value) (width int) {
	switch {
	case value.kind == kindNull:
		t.cell = append(t.cell[:0], "NULL"...)
	case isPlain(value.text):
		t.cell = value.appendTo(t.cell[:0])
	default:
		text := Printable(value.text)
		t.cell = append(t.cell[:0], text...)
		return runewidth.StringWidth(text)
	}
	return len(t.cell)
}

func (t *tableEncoder) widen(column int, value Value) {
	t.widths[column] = max(t.widths[column], min(t.spell(value), maxColumnWidth))
}

func (t *tableEncoder) row(values []Value) {
	if t.released {
		t.line(values)
		return
	}
	for i, value := range values {
		isNumber := value.kind == kindInt || value.kind == kindFloat
		t.widen(i, value)
		t.heldSize += len(t.cell)
		t.hasText[i] = t.hasText[i] || value.kind == kindText
		t.hasNumber[i] = t.hasNumber[i] || isNumber
		if t.live && isNumber {
			t.widths[i] = max(t.widths[i], liveNumberWidth)
		}
	}
	t.held = append(t.held, slices.Clone(values))
	if len(t.held) >= heldRows || t.heldSize >= heldBytes {
		t.release()
	}
}

func (t *tableEncoder) release() {
	if t.released {
		return
	}
	t.released = true
	rule := make([]Value, len(t.widths))
	for i, width := range t.widths {
		rule[i] = Text(strings.Repeat("-", width))
	}
	t.line(t.header)
	t.line(rule)
	for _, cells := range t.held {
		t.line(cells)
	}
	t.held = nil
}

func (t *tableEncoder) end() {}

func (t *tableEncoder) line(cells []Value) {
	line := t.out.AvailableBuffer()
	owed := 0 // spaces are written only when text follows them
	for i, value := range cells {
		padding := max(0, t.widths[i]-t.spell(value))
		if t.hasNumber[i] && !t.hasText[i] {
			owed, padding = owed+padding, 0
		}
		if len(t.cell) > 0 {
			for ; owed > 0; owed-- {
				line = append(line, ' ')
			}
			line = append(line, t.cell...)
		}
		owed += padding + 2
	}
	_, _ = t.out.Write(append(line, '\n'))
}
