package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lastseen-sql/lastseen/sqlfuncs"
)

const (
	sketchType = "bytea"
	// openType takes a value as it is. A quoted time must stay text, because
	// Postgres would read it in the session's TimeZone.
	openType = `"any"`
)

// argumentTypes gives the type for each name in a function's usage.
var argumentTypes = map[string]string{
	"s": sketchType, "a": sketchType, "b": sketchType,

	"x": openType, "key": openType, "part": openType, "blob": openType,
	"t": openType, "since": openType, "delta": openType, "px": openType, "py": openType,

	"eps": "float8", "x1": "float8", "y1": "float8", "x2": "float8", "y2": "float8", "cell": openType,
	"k": "bigint", "points": "bigint",
	"options": "text", "unit": "text", "zone": "text",
}

var word = regexp.MustCompile(`\w+`)

// signaturesOf returns the lists of argument types under which f is declared.
func signaturesOf(f *sqlfuncs.Function) ([]string, error) {
	var types []string
	for _, name := range word.FindAllString(f.Usage(), -1)[1:] {
		if argumentTypes[name] == "" {
			return nil, fmt.Errorf("%s: add its argument %q to argumentTypes", f.Usage(), name)
		}
		types = append(types, argumentTypes[name])
	}
	least, most := f.Args()
	if most == sqlfuncs.Variadic {
		if types[0] == openType {
			return []string{"VARIADIC " + openType}, nil
		}
		return []string{"VARIADIC " + types[0] + "[]"}, nil
	}
	var signatures []string
	for count := least; count <= most; count++ {
		if f.IsAggregate() {
			signatures = append(signatures, strings.Join(types[:count], ", "))
		} else {
			signatures = append(signatures, forParameters(types[:count])...)
		}
	}
	return signatures, nil
}

// forParameters lets a scalar function take $1 with no cast, for which "any"
// alone finds no type. anycompatible makes it text, but only one argument can be
// that, so any other gets a second declaration as text, which Postgres prefers.
func forParameters(types []string) []string {
	open := slices.Index(types, openType)
	if open < 0 {
		return []string{strings.Join(types, ", ")}
	}
	before, after := types[:open:open], types[open+1:]
	if !slices.Contains(after, openType) {
		return []string{strings.Join(slices.Concat(before, []string{"anycompatible"}, after), ", ")}
	}
	var signatures []string
	for _, rest := range forParameters(after) {
		for _, this := range []string{openType, "text"} {
			signatures = append(signatures, strings.Join(append(before, this, rest), ", "))
		}
	}
	return signatures
}
