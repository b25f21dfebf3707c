package jsonl

import (
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/lastseen-sql/lastseen/internal/batch"
)

// A value is one of an object's. The zero value is null.
type value struct {
	text   string
	number float64
	shape  shapes
}

// shapes is a set of kinds of value.
type shapes uint8

const (
	textual shapes = 1 << iota // a string, or an object or array as its JSON
	boolean
	integer
	longInteger // an id may have more digits than a float64 keeps
	fraction
)

func valueOf(found gjson.Result) value {
	switch {
	case found.Type == gjson.Null || found.Type == gjson.String && found.Str == "":
		return value{}
	case found.Type == gjson.String:
		return value{text: found.Str, shape: textual}
	case found.Type == gjson.True:
		return value{text: found.Raw, number: 1, shape: boolean}
	case found.Type == gjson.False:
		return value{text: found.Raw, shape: boolean}
	case found.Type != gjson.Number:
		return value{text: found.Raw, shape: textual}
	case strings.ContainsAny(found.Raw, ".eE"):
		return value{number: found.Num, shape: fraction}
	case len(strings.TrimPrefix(found.Raw, "-")) > 15:
		return value{text: found.Raw, shape: longInteger}
	}
	return value{text: found.Raw, number: found.Num, shape: integer}
}

// kindOf returns the narrowest kind that holds every value exactly.
func kindOf(values []value) batch.Kind {
	var seen shapes
	for _, v := range values {
		seen |= v.shape
	}
	switch seen {
	case boolean:
		return batch.Bool
	case integer:
		return batch.Int
	case fraction, fraction | integer:
		return batch.Float
	}
	if seen&(textual|boolean) == 0 {
		return batch.Untyped
	}
	return batch.Text
}

func fill(column *batch.Column, values []value) {
	column.Reset(kindOf(values))
	var digits [32]byte
	for _, v := range values {
		switch {
		case v.shape == 0:
			column.AppendNull()
		case column.Kind == batch.Float:
			column.AppendFloat(v.number)
		case !column.Kind.HasBytes():
			column.AppendInt(int64(v.number))
		case v.shape == fraction:
			column.AppendBytes(strconv.AppendFloat(digits[:0], v.number, 'f', -1, 64))
		default:
			column.AppendBytes([]byte(v.text))
		}
	}
}
