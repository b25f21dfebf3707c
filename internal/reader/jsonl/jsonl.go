// Package jsonl reads JSON Lines.
package jsonl

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/tidwall/gjson"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// jsonDocument matches an array of objects, or an object spread over lines.
var jsonDocument = regexp.MustCompile(`\A\s*(\[\s*(\{\s*["}]|\]\s*\z)|\{[ \t]*[\r\n])`)

// IsDocument reports whether a file starts as JSON that is not JSON Lines.
func IsDocument(sample []byte) bool { return jsonDocument.Match(sample[:min(len(sample), 4096)]) }

// StartsObject reports whether a line starts as a JSON object does.
func StartsObject(line []byte) bool {
	inside, ok := bytes.CutPrefix(bytes.TrimSpace(line), []byte("{"))
	inside = bytes.TrimSpace(inside)
	return ok && (bytes.HasPrefix(inside, []byte(`"`)) || string(inside) == "}")
}

// startJSON cannot check the wanted keys, as any object may lack any. It notes
// the keys of the first objects, for the message if one never turns up.
func (s file) startJSON(lines *format.Lines) error {
	if s.Wanted == nil {
		s.Decoder = (&jsonColumns{Source: s.Source, index: map[string]int{}, spelling: map[string]string{}}).decode
		return nil
	}
	s.Decoder, s.Found = s.decodeJSON, make([]atomic.Bool, len(s.Wanted))
	objects := 0
	(&format.Block{Data: lines.Sample()}).EachLine(func(_ int64, line []byte) {
		objects++
		if objects > format.SampleRows {
			return
		}
		if object, err := parseObject(line); err == nil {
			s.noteKeys("", object, 0)
		}
	})
	return nil
}

func (s file) noteKeys(prefix string, object gjson.Result, depth int) {
	object.ForEach(func(key, value gjson.Result) bool {
		if name := prefix + key.Str; value.IsObject() && depth < 3 {
			s.noteKeys(name+".", value, depth+1)
		} else if !slices.Contains(s.Columns, name) {
			s.Columns = append(s.Columns, name)
		}
		return len(s.Columns) < 1000
	})
}

func parseObject(line []byte) (gjson.Result, error) {
	// gjson recurses, so depth is checked first.
	if len(line) > format.MaxJSONDepth && jsonDepth(line) > format.MaxJSONDepth {
		return gjson.Result{}, fmt.Errorf("%s is nested deeper than the limit of %d", format.Show(line), format.MaxJSONDepth)
	}
	object := line
	if !gjson.ValidBytes(object) {
		object = pythonNumber.ReplaceAllFunc(line, standardNumber)
		if !gjson.ValidBytes(object) {
			object = nil
		}
	}
	if len(object) == 0 || object[0] != '{' {
		return gjson.Result{}, fmt.Errorf("%s is not a JSON object", format.Show(line))
	}
	return gjson.Result{Type: gjson.JSON, Raw: string(object)}, nil
}

// pythonNumber finds the NaN and Infinity that Python writes, and steps over strings.
var pythonNumber = regexp.MustCompile(`"(?:[^"\\]|\\.)*"?|NaN|Infinity`)

func standardNumber(match []byte) []byte {
	switch string(match) {
	case "NaN":
		return []byte("null")
	case "Infinity":
		return []byte("9e999")
	}
	return match
}

func jsonDepth(text []byte) (deepest int) {
	depth, inString := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '"':
			inString = !inString
		case inString:
		case c == '[' || c == '{':
			depth++
			deepest = max(deepest, depth)
		case c == ']' || c == '}':
			depth--
		}
	}
	return deepest
}

func (s file) decodeJSON(b *format.Block, row format.RowFunc) {
	fields := s.NewRow()
	b.EachLine(func(number int64, line []byte) {
		object, err := parseObject(line)
		if err != nil {
			row(number, nil, err)
			return
		}
		for slot, name := range s.Wanted {
			value := lookUp(object, name)
			if value.Exists() && !s.Found[slot].Load() {
				s.Found[slot].Store(true)
			}
			fields[slot] = jsonField(value, &b.Arena)
		}
		row(number, fields, nil)
	})
}

// lookUp prefers the very key to one like it, and reads user.id as id within user.
func lookUp(object gjson.Result, name string) (found gjson.Result) {
	object.ForEach(func(key, value gjson.Result) bool {
		if key.Str == name {
			found = value
		}
		return key.Str != name
	})
	if found.Exists() {
		return found
	}
	outer, inner, nested := strings.Cut(name, ".")
	object.ForEach(func(key, value gjson.Result) bool {
		if format.SameName(key.Str, name) {
			found = value
		} else if nested && value.IsObject() && format.SameName(key.Str, outer) {
			found = lookUp(value, inner)
		}
		return !found.Exists()
	})
	return found
}

func jsonField(value gjson.Result, space *format.Arena) format.Field {
	switch {
	case value.Type == gjson.Null:
		return format.Field{}
	case value.Type == gjson.String:
		return format.Field{Text: space.Keep(value.Str), Kind: format.Quoted}
	case value.Type != gjson.Number:
		return format.Field{Text: space.Keep(value.Raw), Kind: format.Quoted}
	case !strings.ContainsAny(value.Raw, ".eE"):
		// An id may have more digits than a float64 keeps.
		return format.Field{Text: space.Keep(value.Raw), Kind: format.Untyped}
	}
	start := len(space.Bytes)
	space.Bytes = strconv.AppendFloat(space.Bytes, value.Num, 'f', -1, 64)
	return format.Field{Text: space.Since(start), Kind: format.Number}
}

// jsonColumns decodes every key, and adds a column for each new one.
type jsonColumns struct {
	Source *format.Source
	index  map[string]int
	// spelling maps a key in lower case to the key as it was first seen.
	spelling map[string]string
	fields   []format.Field
}

// respelled finds the column of a key in another letter case, unless the object has both.
func (j *jsonColumns) respelled(key string, object gjson.Result) (column int, ok bool) {
	original, ok := j.spelling[strings.ToLower(key)]
	if !ok || object.Get(gjson.Escape(original)).Exists() {
		return 0, false
	}
	return j.index[original], true
}

func (j *jsonColumns) decode(b *format.Block, row format.RowFunc) {
	s := j.Source
	b.EachLine(func(number int64, line []byte) {
		object, err := parseObject(line)
		clear(j.fields)
		object.ForEach(func(key, value gjson.Result) bool {
			column, known := j.index[key.Str]
			if !known {
				column, known = j.respelled(key.Str, object)
			}
			if !known {
				column = len(s.Columns)
				if column == format.MaxColumns {
					err = format.ErrTooManyColumns
					return false
				}
				name := strings.Clone(key.Str)
				j.index[name], j.spelling[strings.ToLower(name)] = column, name
				s.Columns, j.fields = append(s.Columns, strings.TrimSpace(name)), append(j.fields, format.Field{})
			}
			j.fields[column] = jsonField(value, &b.Arena)
			return true
		})
		row(number, j.fields, err)
	})
}

// Start prepares a source to be decoded as JSON Lines.
func Start(s *format.Source, lines *format.Lines) error { return file{s}.startJSON(lines) }

// file is a source in this format.
type file struct{ *format.Source }
