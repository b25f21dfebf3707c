package weblog

import (
	"bytes"
	"slices"
	"strings"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// An entry is the fields of a line that have a value.
type entry struct {
	fields []field
	// rewritten holds values that are not a plain slice of the line.
	rewritten []byte
}

type field struct {
	name  string
	value []byte
}

func isEmpty(value []byte) bool { return len(value) == 0 || string(value) == "-" }

func (e *entry) add(name string, value []byte) {
	// A client that left gets the status 000, which would make the whole column text.
	for len(value) > 1 && value[0] == '0' && name == statusColumn {
		value = value[1:]
	}
	if !isEmpty(value) {
		e.fields = append(e.fields, field{name, value})
	}
}

func (e *entry) get(name string) []byte {
	for _, f := range e.fields {
		if f.name == name {
			return f.value
		}
	}
	return nil
}

func (e *entry) join(a []byte, between string, b []byte) []byte {
	start := len(e.rewritten)
	e.rewritten = append(append(append(e.rewritten, a...), between...), b...)
	return e.rewritten[start:]
}

// addRequest leaves method and path empty for a request that is not HTTP.
func (e *entry) addRequest(request []byte) {
	if method, target := splitRequest(request); method != nil {
		e.add(methodColumn, method)
		e.add(pathColumn, target)
	}
}

func splitRequest(request []byte) (method, target []byte) {
	method, target, ok := bytes.Cut(request, []byte(" "))
	if !ok || !isMethod(method) {
		return nil, nil
	}
	if last := bytes.LastIndexByte(target, ' '); last >= 0 && bytes.HasPrefix(target[last:], []byte(" HTTP/")) {
		target = target[:last]
	}
	return method, target
}

// cutString reads up to a closing quote. Apache writes a quote and a backslash
// as \" and \\, and nginx as \x22 and \x5C; other escapes stay as they are.
func (e *entry) cutString(text []byte) (value, rest []byte, ok bool) {
	value, rest, ok = bytes.Cut(text, []byte(`"`))
	if bytes.IndexByte(value, '\\') < 0 {
		return value, rest, ok
	}
	start := len(e.rewritten)
	for i := 0; i < len(text); i++ {
		c := text[i]
		switch escape := text[i:]; {
		case c == '"':
			return e.rewritten[start:], text[i+1:], true
		case bytes.HasPrefix(escape, []byte(`\"`)), bytes.HasPrefix(escape, []byte(`\\`)):
			c, i = escape[1], i+1
		case bytes.HasPrefix(escape, []byte(`\x22`)):
			c, i = '"', i+3
		case bytes.HasPrefix(escape, []byte(`\x5C`)):
			i += 3
		}
		e.rewritten = append(e.rewritten, c)
	}
	return text, nil, false
}

func cutWord(text []byte) (word, rest []byte) {
	end := bytes.IndexByte(text, ' ')
	if end < 0 {
		return text, nil
	}
	word, rest = text[:end], text[end+1:]
	for len(rest) > 0 && rest[0] == ' ' {
		rest = rest[1:]
	}
	return word, rest
}

func isMethod(word []byte) bool {
	for _, c := range word {
		if (c < 'A' || c > 'Z') && c != '-' && c != '_' {
			return false
		}
	}
	return len(word) > 0
}

func isCount(word []byte) bool  { return format.AllDigits(word) || string(word) == "-" }
func isStatus(word []byte) bool { return len(word) <= 3 && isCount(word) }

// mayBeTime is a quick look. The column's reader parses the time.
func mayBeTime(text []byte) bool {
	return len(text) >= len("1616199720") && format.AllDigits(text[:10]) || bytes.IndexByte(text, ':') > 0 && slices.ContainsFunc(text, isDateMark)
}

func isDateMark(c byte) bool { return c == '/' || c == '-' || c == ' ' }

// columnName makes User-Agent into user_agent, which SQL takes without quotes.
func columnName(name string) string {
	words := strings.FieldsFunc(strings.ToLower(name), func(c rune) bool { return (c < 'a' || c > 'z') && (c < '0' || c > '9') })
	return strings.Join(words, "_")
}
