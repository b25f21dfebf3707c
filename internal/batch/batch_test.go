package batch

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/lastseen-sql/lastseen/sketch"
)

func textsOf(c Column) string {
	texts := make([]string, c.Len())
	for row := range texts {
		texts[row] = string(c.AppendText(nil, row))
	}
	return strings.Join(texts, "|")
}

func columnOf(kind Kind, texts ...string) (c Column) {
	c.Reset(kind)
	for _, text := range texts {
		if text == "" {
			c.AppendNull()
		} else {
			c.AppendBytes([]byte(text))
		}
	}
	return c
}

func coded(c Column, codes ...uint32) Column {
	c.Dictionary, c.Codes = NewDictionary(), codes
	return c
}

func TestAnItemIsItsText(t *testing.T) {
	var hasher Hasher
	for want, c := range map[string]Column{
		"a|42|042":                         columnOf(Text, "a", "42", "042"),
		"b|a|b":                            coded(columnOf(Untyped, "a", "b"), 1, 0, 1),
		"7|7":                              coded(Column{Kind: Int, Ints: []int64{6, 7}}, 1, 1),
		"-1|0":                             {Kind: Int, Ints: []int64{-1, 0}},
		"0.1|3|-0|1152921504606847000":     {Kind: Float, Floats: []float64{0.1, 3, math.Copysign(0, -1), 1 << 60}},
		"false|true":                       {Kind: Bool, Ints: []int64{0, 1}},
		"2021-03-20T00:22:00.005Z":         {Kind: Time, Ints: []int64{1616199720005000}},
		"10000-01-01T00:00:00":             {Kind: LocalTime, Ints: []int64{253402300800e6}},
		"2021-03-20|1969-12-31|1970-01-01": {Kind: Date, Ints: []int64{18706, -1, 0}},
	} {
		if got := textsOf(c); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		hashes := hasher.Hash(nil, &c)
		for row, text := range strings.Split(want, "|") {
			if hash := sketch.HashString(text); hashes[row] != hash || c.Hash(row) != hash {
				t.Errorf("%s is another item than its text", text)
			}
		}
	}
	blob := columnOf(Blob, "42")
	if hasher.Hash(nil, &blob)[0] != sketch.HashBytes([]byte("42")) {
		t.Error("a blob was read as a number")
	}
}

func TestFilterKeepsRowsAndTheirNulls(t *testing.T) {
	for _, c := range []Column{
		columnOf(Text, "0", "", "2", "3"),
		{Kind: Int, Ints: []int64{0, 1, 2, 3}, Nulls: []bool{false, true}},
		{Kind: Float, Floats: []float64{0, 1, 2, 3}, Nulls: []bool{false, true, false, false}},
		coded(Column{Kind: Int, Ints: []int64{3, 2, 0}, Nulls: []bool{false, true}}, 2, 0, 1, 0),
	} {
		var filter Filter
		once := filter.Keep(c, []int32{1, 2, 3})
		got := []string{textsOf(once), textsOf(filter.Keep(once, []int32{0, 2})), textsOf(c)}
		if want := []string{"|2|3", "|3", "0||2|3"}; !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
