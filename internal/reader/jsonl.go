package reader

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/tidwall/gjson"
)

// jsonDocument matches an array of objects, or an object spread over lines.
var jsonDocument = regexp.MustCompile(`\A\s*(\[\s*(\{\s*["}]|\]\s*\z)|\{[ \t]*[\r\n])`)

func isJSONDocument(sample []byte) bool { return jsonDocument.Match(sample[:min(len(sample), 4096)]) }

func isJSONObjectStart(line []byte) bool {
	inside, ok := bytes.CutPrefix(bytes.TrimSpace(line), []byte("{"))
	inside = bytes.TrimSpace(inside)
	return ok && (bytes.HasPrefix(inside, []byte(`"`)) || string(inside) == "}")
}

// startJSON cannot check the wanted keys, as any object may lack any. It notes
// the keys of the first objects, for the message if one never turns up.
func (s *source) startJSON(lines *lineBuffer) error {
	if s.wanted == nil {
		s.decoder = (&jsonColumns{source: s, index: map[string]int{}, spelling: map[string]string{}}).decode
		return nil
	}
	s.decoder, s.found = s.decodeJSON, make([]atomic.Bool, len(s.wanted))
	objects := 0
	(&block{data: lines.sample()}).eachLine(func(_ int64, line []byte) {
		objects++
		if objects > sampleRows {
			return
		}
		if object, err := parseObject(line); err == nil {
			s.noteKeys("", object, 0)
		}
	})
	return nil
}

func (s *source) noteKeys(prefix string, object gjson.Result, depth int) {
	object.ForEach(func(key, value gjson.Result) bool {
		if name := prefix + key.Str; value.IsObject() && depth < 3 {
			s.noteKeys(name+".", value, depth+1)
		} else if !slices.Contains(s.columns, name) {
			s.columns = append(s.columns, name)
		}
		return len(s.columns) < 1000
	})
}

// missingKey returns an error if no object so far had one of the wanted keys.
func (s *source) missingKey() error {
	for slot := range s.found {
		if !s.found[slot].Load() && len(s.columns) > 0 {
			return s.named(s.noSuchColumn(s.wanted[slot]))
		}
	}
	return nil
}

func parseObject(line []byte) (gjson.Result, error) {
	// gjson recurses, so depth is checked first.
	if len(line) > maxJSONDepth && jsonDepth(line) > maxJSONDepth {
		return gjson.Result{}, fmt.Errorf("%s is nested deeper than the limit of %d", show(line), maxJSONDepth)
	}
	object := line
	if !gjson.ValidBytes(object) {
		object = pythonNumber.ReplaceAllFunc(line, standardNumber)
		if !gjson.ValidBytes(object) {
			object = nil
		}
	}
	if len(object) == 0 || object[0] != '{' {
		return gjson.Result{}, fmt.Errorf("%s is not a JSON object", show(line))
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

func (s *source) decodeJSON(b *block, row rowFunc) {
	fields := s.newRow()
	b.eachLine(func(number int64, line []byte) {
		object, err := parseObject(line)
		if err != nil {
			row(number, nil, err)
			return
		}
		for slot, name := range s.wanted {
			value := lookUp(object, name)
			if value.Exists() && !s.found[slot].Load() {
				s.found[slot].Store(true)
			}
			fields[slot] = jsonField(value, &b.arena)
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
		if sameName(key.Str, name) {
			found = value
		} else if nested && value.IsObject() && sameName(key.Str, outer) {
			found = lookUp(value, inner)
		}
		return !found.Exists()
	})
	return found
}

func jsonField(value gjson.Result, space *arena) field {
	switch {
	case value.Type == gjson.Null:
		return field{}
	case value.Type == gjson.String:
		return field{space.keep(value.Str), quoted}
	case value.Type != gjson.Number:
		return field{space.keep(value.Raw), quoted}
	case !strings.ContainsAny(value.Raw, ".eE"):
		// An id may have more digits than a float64 keeps.
		return field{space.keep(value.Raw), untyped}
	}
	start := len(space.bytes)
	space.bytes = strconv.AppendFloat(space.bytes, value.Num, 'f', -1, 64)
	return field{space.since(start), number}
}

// jsonColumns decodes every key, and adds a column for each new one.
type jsonColumns struct {
	source *source
	index  map[string]int
	// spelling maps a key in lower case to the key as it was first seen.
	spelling map[string]string
	fields   []field
}

// respelled finds the column of a key in another letter case, unless the object has both.
func (j *jsonColumns) respelled(key string, object gjson.Result) (column int, ok bool) {
	original, ok := j.spelling[strings.ToLower(key)]
	if !ok || object.Get(gjson.Escape(original)).Exists() {
		return 0, false
	}
	return j.index[original], true
}

func (j *jsonColumns) decode(b *block, row rowFunc) {
	s := j.source
	b.eachLine(func(number int64, line []byte) {
		object, err := parseObject(line)
		clear(j.fields)
		object.ForEach(func(key, value gjson.Result) bool {
			column, known := j.index[key.Str]
			if !known {
				column, known = j.respelled(key.Str, object)
			}
			if !known {
				column = len(s.columns)
				if column == maxColumns {
					err = errTooManyColumns
					return false
				}
				name := strings.Clone(key.Str)
				j.index[name], j.spelling[strings.ToLower(name)] = column, name
				s.columns, j.fields = append(s.columns, strings.TrimSpace(name)), append(j.fields, field{})
			}
			j.fields[column] = jsonField(value, &b.arena)
			return true
		})
		row(number, j.fields, err)
	})
}
