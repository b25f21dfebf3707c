package parquet

import (
	"bytes"
	"slices"
	"strings"
)

// A variant is JSON with more types. Its group has the names of its keys in
// "metadata", and the rest in "value", unless the writer has shredded parts of
// it into the columns below "typed_value".

// A member is a key of an object, and its value as JSON.
type member struct {
	key   string
	value []byte
}

// appendObject sorts the keys, so that a variant has one text however it was shredded.
func appendObject(text []byte, members []member) []byte {
	slices.SortStableFunc(members, func(a, b member) int { return strings.Compare(a.key, b.key) })
	text = append(text, '{')
	for i, m := range members {
		if i > 0 {
			text = append(text, ',')
		}
		text = append(append(appendJSONString(text, []byte(m.key)), ':'), m.value...)
	}
	return append(text, '}')
}

func (f *field) child(name string) *field {
	for _, child := range f.children {
		if child.name == name {
			return child
		}
	}
	return nil
}

// isShredded reports whether a group has the fields that a variant's value needs, and so many others.
func (f *field) isShredded(others int) bool {
	value, typed := f.child("value"), f.child("typed_value")
	if value != nil {
		others++
	}
	if typed != nil {
		others++
	}
	switch {
	case len(f.children) != others || f.shape == leafShape || value != nil && !value.isBinary():
		return false
	case typed == nil || typed.isFlat():
		return true
	case typed.shape == listShape:
		elements := typed.children[0].children
		return !typed.repeated && len(elements) == 1 && !elements[0].repeated && elements[0].isShredded(0)
	}
	return !typed.repeated && !slices.ContainsFunc(typed.children, func(m *field) bool { return m.repeated || !m.isShredded(0) }) && typed.shape == structShape
}

func (f *field) isBinary() bool {
	return f != nil && f.isFlat() && f.values.storesBytes() && f.values.convert == nil
}

// bytes takes a leaf's next entry, which holds until the one after. It is nil for NULL.
func (a *assembler) bytes(leaf *field) []byte {
	if leaf == nil {
		return nil
	}
	c := a.at(leaf)
	if c == nil {
		return nil
	}
	c.entry++
	if c.page.IsNull(c.entry - 1) {
		return nil
	}
	return c.page.Bytes(c.entry - 1)
}

func (a *assembler) variant(f *field) {
	d := variantDecoder{metadata: a.bytes(f.child("metadata"))}
	if !a.shredded(f, &d) {
		a.write("null")
	}
	if a.err == nil {
		a.err = d.err
	}
}

// shredded writes the value of a group, and reports false if it has none.
func (a *assembler) shredded(f *field, d *variantDecoder) bool {
	encoded, typed := a.bytes(f.child("value")), f.child("typed_value")
	switch {
	case typed == nil || !a.reaches(typed, typed.definition):
		if typed != nil {
			a.skip(typed)
		}
		if len(encoded) == 0 {
			return false
		}
		a.text = d.appendValue(a.text, encoded, 0)
	case typed.shape == listShape:
		a.elements(typed.children[0], "[]", func() {
			if !a.shredded(typed.children[0].children[0], d) {
				a.write("null")
			}
		})
	case typed.shape == structShape:
		a.shreddedObject(typed, encoded, d)
	default:
		a.value(typed)
	}
	return true
}

// shreddedObject joins the members that have columns with the rest, which are encoded.
func (a *assembler) shreddedObject(typed *field, rest []byte, d *variantDecoder) {
	var members []member
	if len(rest) > 0 && rest[0]&3 == variantObject {
		members = d.members(rest, 0)
	}
	start := len(a.text)
	for _, m := range typed.children {
		from := len(a.text)
		if a.shredded(m, d) {
			members = append(members, member{m.name, bytes.Clone(a.text[from:])})
		}
	}
	a.text = appendObject(a.text[:start], members)
}
