package batch

import (
	"strconv"
	"time"

	"github.com/lastseen-sql/lastseen/internal/clock"
)

const secondsADay = 24 * 60 * 60

// AppendText appends a row as a CSV file would hold it, and nothing for NULL.
// An item of any kind is this text, so stored sketches depend on its spelling.
func (c *Column) AppendText(text []byte, row int) []byte {
	if c.IsNull(row) {
		return text
	}
	switch c.Kind {
	case Int:
		return strconv.AppendInt(text, c.Int(row), 10)
	case Float:
		return strconv.AppendFloat(text, c.Float(row), 'f', -1, 64)
	case Bool:
		return strconv.AppendBool(text, c.Int(row) != 0)
	case Time:
		return append(appendISO(text, c.Int(row)), 'Z')
	case LocalTime:
		return appendISO(text, c.Int(row))
	case Date:
		return time.Unix(c.Int(row)*secondsADay, 0).UTC().AppendFormat(text, time.DateOnly)
	}
	return append(text, c.Bytes(row)...)
}

// ParseBool reads true and false, t and f, or yes and no, in any letter case.
func ParseBool(text []byte) (value, ok bool) {
	var lower [len("false")]byte
	if len(text) > len(lower) {
		return false, false
	}
	for i, c := range text {
		lower[i] = c | 0x20
	}
	switch string(lower[:len(text)]) {
	case "true", "t", "yes":
		return true, true
	case "false", "f", "no":
		return false, true
	}
	return false, false
}

func appendISO(text []byte, micros int64) []byte {
	space := len(text) + len(time.DateOnly)
	text = clock.AppendSQL(text, micros)
	for text[space] != ' ' { // a year may have a sign or more digits
		space++
	}
	text[space] = 'T'
	return text
}
