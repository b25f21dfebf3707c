package query

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A jsonPath is steps from a value to those inside it, as encoding/json decodes them.
type jsonPath []func(from any) []any

var pathStep = regexp.MustCompile(`^\s*(?:\.\s*(?:(\*)|("(?:[^"\\]|\\.)*")|([^\s.\[*"]+))|\[\s*(\*|\d+|last)\s*\])`)

// parsePath reports false for anything but keys, positions and * after the $.
func parsePath(text string) (path jsonPath, ok bool) {
	rest, ok := strings.CutPrefix(strings.TrimSpace(text), "$")
	for ok && rest != "" {
		found := pathStep.FindStringSubmatch(rest)
		if found == nil {
			return nil, false
		}
		rest = rest[len(found[0]):]
		switch anyKey, quoted, bare, position := found[1], found[2], found[3], found[4]; {
		case anyKey != "":
			path = append(path, allMembers)
		case quoted != "":
			key, err := strconv.Unquote(quoted)
			path, ok = append(path, memberNamed(key)), err == nil
		case bare != "":
			path = append(path, memberNamed(bare))
		default:
			path = append(path, elementsAt(position))
		}
	}
	return path, ok
}

func (p jsonPath) find(from any) []any {
	found := []any{from}
	for _, step := range p {
		var next []any
		for _, v := range found {
			next = append(next, step(v)...)
		}
		found = next
	}
	return found
}

func allMembers(from any) (all []any) {
	object, _ := from.(map[string]any)
	for _, key := range slices.Sorted(maps.Keys(object)) {
		all = append(all, object[key])
	}
	return all
}

func memberNamed(key string) func(any) []any {
	return func(from any) []any {
		object, _ := from.(map[string]any)
		if v, ok := object[key]; ok {
			return []any{v}
		}
		return nil
	}
}

func elementsAt(position string) func(any) []any {
	n, _ := strconv.Atoi(position) // too many digits give the largest
	return func(from any) []any {
		array, isArray := from.([]any)
		if position == "*" {
			return array
		}
		if !isArray { // it is its own first element
			array = []any{from}
		}
		if position == "last" {
			return array[max(0, len(array)-1):]
		}
		if n >= len(array) {
			return nil
		}
		return array[n : n+1]
	}
}
