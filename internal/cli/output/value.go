package output

import (
	"encoding/hex"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type kind uint8

const (
	kindNull kind = iota
	kindInt
	kindFloat
	kindText
)

// Value is one cell of a row. The zero value is NULL.
type Value struct {
	kind   kind
	text   string // unless it is kindInt
	number int64
}

// Null is the missing value.
func Null() Value { return Value{} }

// Int is a whole number.
func Int(n int64) Value { return Value{kind: kindInt, number: n} }

// Float is a number in its shortest exact form. NaN is NULL, and an infinity is
// 9e999 as in SQLite, which JSON allows too.
func Float(f float64) Value {
	size := math.Abs(f)
	switch {
	case math.IsNaN(f):
		return Null()
	case math.IsInf(f, 1):
		return Value{kind: kindFloat, text: "9e999"}
	case math.IsInf(f, -1):
		return Value{kind: kindFloat, text: "-9e999"}
	case size >= 1e21 || (size < 1e-6 && size != 0):
		return Value{kind: kindFloat, text: strconv.FormatFloat(f, 'g', -1, 64)}
	}
	return Value{kind: kindFloat, text: strconv.FormatFloat(f, 'f', -1, 64)}
}

// Text is a string, which may hold anything.
func Text(s string) Value { return Value{kind: kindText, text: s} }

// Blob is bytes, printed in full as hex.
func Blob(b []byte) Value { return Text(hex.EncodeToString(b)) }

// appendTo appends a value as it is, and nothing for NULL.
func (v Value) appendTo(line []byte) []byte {
	if v.kind == kindInt {
		return strconv.AppendInt(line, v.number, 10)
	}
	return append(line, v.text...)
}

// isPlain reports whether text is all printable ASCII, which needs no escapes and
// is as wide as it is long.
func isPlain(text string) bool {
	for i := range len(text) {
		if text[i] < ' ' || text[i] > '~' {
			return false
		}
	}
	return true
}

// Printable spells out, as Go escapes, the characters that would steer a
// terminal, line ends included, and bytes that are not UTF-8.
func Printable(s string) string { return escapeControls(s, "") }

// PrintableLines is Printable, except that it keeps line feeds and tabs.
func PrintableLines(s string) string { return escapeControls(s, "\n\t") }

func escapeControls(s, keep string) string {
	if isPlain(s) || utf8.ValidString(s) && !strings.ContainsFunc(s, steersTerminal) {
		return s
	}
	var escaped strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		invalid := r == utf8.RuneError && size == 1
		if invalid || (steersTerminal(r) && !strings.ContainsRune(keep, r)) {
			escaped.WriteString(strings.Trim(strconv.QuoteToASCII(s[:size]), `"`))
		} else {
			escaped.WriteString(s[:size])
		}
		s = s[size:]
	}
	return escaped.String()
}

// steersTerminal covers the C0 and C1 controls, and the bidirectional
// overrides, which reorder the text around them.
func steersTerminal(r rune) bool {
	return unicode.IsControl(r) || (r >= 0x202a && r <= 0x202e) || (r >= 0x2066 && r <= 0x2069)
}
