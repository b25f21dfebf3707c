package parquet

import (
	"encoding/hex"
	"fmt"
	"math"
	"unicode/utf8"

	"github.com/lastseen-sql/lastseen/internal/batch"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// runBytes is about how much JSON is made at a time.
const runBytes = 1 << 20

// A leafCursor walks a chunk entry by entry.
type leafCursor struct {
	chunk
	entry int
}

func (c *leafCursor) ended() bool { return c.entry == c.page.Len() && c.left == 0 }

// assemble makes a run of JSON from the leaves of a list, a map or a variant.
func (r *columnReader) assemble(rowsLeft int64) error {
	r.json.Reset(batch.Text)
	a := assembler{leaves: r.leaves, firstLeaf: r.field.firstLeaf}
	for ; rowsLeft > 0 && r.json.Len() < format.BatchRows && len(r.json.Data) < runBytes; rowsLeft-- {
		a.text = a.text[:0]
		a.row(r.field)
		switch {
		case a.err != nil:
			return a.err
		case string(a.text) == "null":
			r.json.AppendNull()
		default:
			r.json.AppendBytes(a.text)
		}
	}
	for i := range r.leaves {
		if rowsLeft == 0 && !r.leaves[i].ended() {
			return damaged("a column has more values than there are rows")
		}
	}
	return nil
}

// An assembler puts a row together from the levels of its leaves, as in Melnik
// et al., "Dremel: Interactive Analysis of Web-Scale Datasets", 2010, section 4.
// After an error it does nothing.
type assembler struct {
	leaves    []leafCursor
	firstLeaf int
	text      []byte
	err       error
}

// at returns the cursor of a field's first leaf, on its next entry, or nil after an error.
func (a *assembler) at(f *field) *leafCursor {
	c := &a.leaves[f.firstLeaf-a.firstLeaf]
	if a.err == nil && c.entry == c.page.Len() {
		c.entry, a.err = 0, c.nextPage()
	}
	if a.err == nil && len(a.text) > format.MaxRowBytes {
		a.err = fmt.Errorf("a list, map or variant is over the limit of %d MiB", format.MaxRowBytes>>20)
	}
	if a.err != nil {
		return nil
	}
	return c
}

// reaches reports whether the next entry below f has at least that definition level.
func (a *assembler) reaches(f *field, level uint32) bool {
	c := a.at(f)
	return c != nil && (len(c.definitions) == 0 || c.definitions[c.entry] >= level)
}

// repeats reports whether the next entry below f is another element of f.
func (a *assembler) repeats(f *field) bool {
	if a.leaves[f.firstLeaf-a.firstLeaf].ended() {
		return false
	}
	c := a.at(f)
	if c != nil && len(c.repetitions) == 0 {
		return c.leaf.repetition == f.repetition
	}
	return c != nil && c.repetitions[c.entry] == f.repetition
}

// skip passes the one entry that each leaf has for a field that is absent.
func (a *assembler) skip(f *field) {
	for _, leaf := range f.leaves {
		if c := a.at(leaf); c != nil {
			c.entry++
		}
	}
}

func (a *assembler) write(text string) { a.text = append(a.text, text...) }

// row writes a column, which is also absent where a struct above it is.
func (a *assembler) row(f *field) {
	if f.repeated && !a.reaches(f, f.definition-1) {
		a.skip(f)
		a.write("null")
		return
	}
	a.field(f)
}

// field writes a field whose parent is there.
func (a *assembler) field(f *field) {
	switch {
	case f.repeated:
		a.elements(f, "[]", func() { a.value(f) })
	case a.reaches(f, f.definition):
		a.value(f)
	default:
		a.skip(f)
		a.write("null")
	}
}

func (a *assembler) elements(repeated *field, brackets string, element func()) {
	a.write(brackets[:1])
	if a.reaches(repeated, repeated.definition) {
		element()
		for a.repeats(repeated) {
			a.write(",")
			element()
		}
	} else {
		a.skip(repeated)
	}
	a.write(brackets[1:])
}

// value writes a field that is there, or one element of a repeated field.
func (a *assembler) value(f *field) {
	switch f.shape {
	case leafShape:
		if c := a.at(f); c != nil {
			a.text = appendJSON(a.text, &c.page, c.entry)
			c.entry++
		}
	case listShape:
		a.list(f)
	case variantShape:
		a.variant(f)
	case mapShape:
		a.elements(f.children[0], "{}", func() { a.pair(f.children[0]) })
	default:
		separator := "{"
		for _, child := range f.children {
			a.write(separator)
			a.text, separator = append(appendJSONString(a.text, []byte(child.name)), ':'), ","
			a.field(child)
		}
		a.write("}")
	}
}

// list follows the format's rules for older writers, whose repeated field is itself the element.
func (a *assembler) list(f *field) {
	repeated := f.children[0]
	if len(repeated.children) != 1 || repeated.children[0].repeated || repeated.name == "array" || repeated.name == f.name+"_tuple" {
		a.field(repeated)
		return
	}
	a.elements(repeated, "[]", func() { a.field(repeated.children[0]) })
}

func (a *assembler) pair(f *field) {
	start := len(a.text)
	a.field(f.children[0])
	if key := string(a.text[start:]); key != "" && key[0] != '"' {
		a.text = appendJSONString(a.text[:start], []byte(key))
	}
	a.write(":")
	a.field(f.children[1])
}

func appendJSON(text []byte, c *batch.Column, row int) []byte {
	switch {
	case c.IsNull(row):
		return append(text, "null"...)
	case c.Kind == batch.Text:
		return appendJSONString(text, c.Bytes(row))
	case c.Kind == batch.Time || c.Kind == batch.LocalTime || c.Kind == batch.Date || c.Kind == batch.Float && math.IsInf(c.Float(row), 0):
		return append(c.AppendText(append(text, '"'), row), '"')
	}
	return c.AppendText(text, row)
}

// appendJSONString writes a byte that is not UTF-8 as \x and two digits, so that no two values become one.
func appendJSONString(text, value []byte) []byte {
	text = append(text, '"')
	for len(value) > 0 {
		r, size := utf8.DecodeRune(value)
		switch {
		case r == '"' || r == '\\':
			text = append(text, '\\', value[0])
		case r < ' ':
			text = hex.AppendEncode(append(text, `\u00`...), value[:1])
		case r == utf8.RuneError && size == 1:
			text = hex.AppendEncode(append(text, `\\x`...), value[:1])
		default:
			text = append(text, value[:size]...)
		}
		value = value[size:]
	}
	return append(text, '"')
}
