package jsonl

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

const maxDepth = 1000

// parseValue reports false for text that is not JSON, or nested too deep.
func parseValue(text []byte) (value gjson.Result, ok bool) {
	if isTooDeep(text) { // gjson recurses
		return value, false
	}
	if !gjson.ValidBytes(text) {
		text = pythonNumber.ReplaceAllFunc(text, standardNumber)
		if !gjson.ValidBytes(text) {
			return value, false
		}
	}
	return gjson.ParseBytes(text), true
}

func isTooDeep(text []byte) bool { return len(text) > maxDepth && jsonDepth(text) > maxDepth }

func notAnObject(text []byte) error {
	if isTooDeep(text) {
		return fmt.Errorf("%s is nested deeper than the limit of %d", format.Show(text), maxDepth)
	}
	return fmt.Errorf("%s is not a JSON object", format.Show(text))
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
