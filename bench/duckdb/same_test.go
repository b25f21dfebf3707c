//go:build cgo

package duckdb

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode/utf8"
)

// same reports whether our value is DuckDB's. It allows for what SQLite must
// spell otherwise, and for the differences that docs/files.md lists.
func same(ours, theirs any) bool {
	switch want := theirs.(type) {
	case nil:
		return ours == nil
	case bool:
		return slices.Contains(booleanWords[want], strings.ToLower(fmt.Sprint(ours)))
	case json.Number:
		return sameNumber(fmt.Sprint(ours), string(want))
	case string:
		got, isText := ours.(string)
		return ours == nil && want == "" || isText && (got == want || sameTime(got, want) || sameBytes(got, want)) ||
			ours != nil && decimal.MatchString(want) && sameNumber(fmt.Sprint(ours), want) && !isText
	}
	if text, isText := ours.(string); isText && decodeJSON(text, &ours) != nil {
		return false
	}
	if want, isList := theirs.([]any); isList {
		got, isList := ours.([]any)
		return isList && slices.EqualFunc(got, want, same)
	}
	got, isObject := ours.(object)
	return isObject && len(got) == len(theirs.(object)) && sameFields(got, theirs.(object))
}

func sameFields(ours, theirs object) bool {
	for name, want := range theirs {
		got, present := ours[name]
		if !present || !same(got, want) {
			return false
		}
	}
	return true
}

var (
	booleanWords = map[bool][]string{false: {"0", "false", "f", "no"}, true: {"1", "true", "t", "yes"}}
	decimal      = regexp.MustCompile(`^-?\d+\.\d+$`)
)

// sameNumber wants whole numbers exactly. Others may differ as sums do by their
// order, or as a 32-bit float does from its shortest decimal.
func sameNumber(got, want string) bool {
	if got == want || !strings.ContainsAny(got+want, ".eE") {
		return got == want
	}
	x, err := strconv.ParseFloat(got, 64)
	y, _ := strconv.ParseFloat(want, 64)
	return (err == nil || math.IsInf(x, 0)) && (x == y || float64(float32(x)) == y || math.Abs(x-y) < 1e-9*math.Abs(y)+1e-12 && !math.IsInf(y, 0))
}

func sameTime(got, want string) bool {
	parse := func(text string) (at time.Time, ok bool) {
		for _, layout := range []string{time.DateOnly, time.DateTime, time.DateTime + "Z07", time.DateTime + "Z07:00", time.DateTime + "Z0700"} {
			if at, err := time.Parse(layout, strings.Replace(text, "T", " ", 1)); err == nil {
				return at.Truncate(time.Microsecond), true
			}
		}
		return at, false
	}
	x, xOK := parse(got)
	y, yOK := parse(want)
	if !xOK && !yOK { // a year may have five digits
		return strings.Replace(got, "T", " ", 1) == strings.TrimSuffix(want, "+00")+"Z"
	}
	return xOK && yOK && x.Equal(y) && (len(got) == len(time.DateOnly)) == (len(want) == len(time.DateOnly))
}

var escapedByte = regexp.MustCompile(`\\x[0-9A-F]{2}`)

// sameBytes compares with a BLOB of DuckDB's. We print one as hex, or as text if it is UTF-8.
func sameBytes(got, want string) bool {
	raw := escapedByte.ReplaceAllStringFunc(want, func(escape string) string {
		b, _ := hex.DecodeString(escape[2:])
		return string(b)
	})
	return got == hex.EncodeToString([]byte(raw)) || got == raw && utf8.ValidString(raw)
}

// sameRows matches rows in any order. It compares only the columns that DuckDB's have.
func sameRows(ours, theirs []object) bool {
	left := slices.Clone(ours)
	for _, want := range theirs {
		i := slices.IndexFunc(left, func(got object) bool { return sameFields(got, want) })
		if i < 0 {
			return false
		}
		left = slices.Delete(left, i, i+1)
	}
	return len(left) == 0
}

func TestSameTellsValuesApart(t *testing.T) {
	for _, pair := range []string{
		`[1, 2]`, `[9007199254740993, 9007199254740992]`, `[0.1, 0.1001]`, `[null, 0]`, `["", null]`, `["true", false]`, `[null, false]`,
		`["2025-03-01", "2025-03-01 00:00:00"]`, `["2025-03-01T10:00:00+01:00", "2025-03-01 10:00:00"]`, `["a", "A"]`, `["1.5", "1.50"]`,
		`["[1]", [1, 2]]`, `["{\"a\":1,\"b\":2}", {"a": 1}]`, `["ff", "\\xFE"]`,
	} {
		var values [2]any
		if err := decodeJSON(pair, &values); err != nil || same(values[0], values[1]) {
			t.Errorf("%s pass for the same: %v", pair, err)
		}
	}
	if one := []object{{"a": "x"}}; sameRows(append(one, one...), one) || sameRows(nil, one) || !sameRows(one, one) {
		t.Error("rows are not counted")
	}
}
