package format

import (
	"encoding/binary"
)

// A Field is one value of a row. Empty text is NULL.
type Field struct {
	Text []byte
	Kind FieldKind
}

// FieldKind is what the format itself says of a value.
type FieldKind uint8

const (
	Untyped FieldKind = iota // from a format with no types
	Number                   // in its shortest form, with no exponent
	Quoted                   // text by the format's own word, even if it looks like a number
	Blob
)

// AppendFields writes a count, then each field's length and kind, and its text.
func AppendFields(into []byte, fields []Field) []byte {
	into = binary.AppendUvarint(into, uint64(len(fields)))
	for _, f := range fields {
		into = append(binary.AppendUvarint(into, uint64(len(f.Text))<<2|uint64(f.Kind)), f.Text...)
	}
	return into
}

// CutFields undoes appendFields.
func CutFields(data []byte, fields []Field) ([]Field, []byte) {
	count, n := binary.Uvarint(data)
	data = data[n:]
	for range count {
		tag, n := binary.Uvarint(data)
		end := n + int(tag>>2)
		fields, data = append(fields, Field{data[n:end], FieldKind(tag & 3)}), data[end:]
	}
	return fields, data
}

// An Arena holds values that are not a plain slice of the input. Growing it
// leaves earlier values where they are.
type Arena struct{ Bytes []byte }

func (a *Arena) Reset() { a.Bytes = a.Bytes[:0] }

// Since returns what was appended after the arena had the length start.
func (a *Arena) Since(start int) []byte { return a.Bytes[start:len(a.Bytes):len(a.Bytes)] }

func (a *Arena) Keep(text string) []byte {
	start := len(a.Bytes)
	a.Bytes = append(a.Bytes, text...)
	return a.Since(start)
}
