package output

import (
	"bufio"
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
		t.header = append(t.header, Text(Printable(name)))
		t.widen(i, t.header[i].text)
	}
	return t
}

func (t *tableEncoder) widen(column int, text string) {
	t.widths[column] = max(t.widths[column], min(runewidth.StringWidth(text), maxColumnWidth))
}

func (t *tableEncoder) row(values []Value) {
	cells := make([]Value, len(values))
	for i, value := range values {
		cells[i] = Value{value.kind, Printable(value.text)}
		if value.kind == kindNull {
			cells[i].text = "NULL"
		}
	}
	if t.released {
		t.line(cells)
		return
	}
	for i, cell := range cells {
		t.widen(i, cell.text)
		t.heldSize += len(cell.text)
		t.hasText[i] = t.hasText[i] || cell.kind == kindText
		t.hasNumber[i] = t.hasNumber[i] || cell.kind == kindNumber
		if t.live && cell.kind == kindNumber {
			t.widths[i] = max(t.widths[i], liveNumberWidth)
		}
	}
	t.held = append(t.held, cells)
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
	owed := 0 // spaces are written only when text follows them
	for i, cell := range cells {
		padding := max(0, t.widths[i]-runewidth.StringWidth(cell.text))
		if t.hasNumber[i] && !t.hasText[i] {
			owed, padding = owed+padding, 0
		}
		if cell.text != "" {
			_, _ = t.out.WriteString(strings.Repeat(" ", owed) + cell.text)
			owed = 0
		}
		owed += padding + 2
	}
	_ = t.out.WriteByte('\n')
}
