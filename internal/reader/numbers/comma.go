package numbers

import (
	"bytes"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// Style says what a comma in a file's numbers can be.
type Style uint8

// The styles.
const (
	Point      Style = iota // it is never a decimal mark
	MaybeComma              // it is in 12,5, but 1,234 may be a thousand
	Comma                   // it is always one
)

// IsDecimalComma is false where the comma in a number may mark thousands.
func (s Style) IsDecimalComma(text []byte) bool {
	whole, decimals, _ := bytes.Cut(bytes.TrimPrefix(text, []byte("-")), []byte(","))
	thousands := len(decimals) == 3 && len(whole) <= 3 && format.AllDigits(whole) && whole[0] != '0'
	return s == Comma || s == MaybeComma && !thousands
}

// AppendWithPoint appends 12,5 as 12.5, and any other text as it is.
func (s Style) AppendWithPoint(into, text []byte) []byte {
	if len(text) >= 3 && format.IsDigit(text[len(text)-1]) && bytes.IndexByte(text, ',') >= 0 && s.IsDecimalComma(text) {
		if number := FromCommaStyle(into, text); ShapeOf(number[len(into):]) != None {
			return number
		}
	}
	return append(into, text...)
}

var thousandsMarks = [][]byte{[]byte("."), []byte(" "), []byte("\u00a0"), []byte("\u202f"), []byte("'")}

// FromCommaStyle appends 1.234,5 or 1 234,5 as 1234.5. It appends nothing if the
// marks between thousands are out of place.
func FromCommaStyle(into, text []byte) []byte {
	whole, decimals, hasComma := bytes.Cut(text, []byte(","))
	number := into
	for _, mark := range thousandsMarks {
		head, _, grouped := bytes.Cut(whole, mark)
		if !grouped {
			continue
		}
		if digits := len(bytes.TrimPrefix(head, []byte("-"))); digits == 0 || digits > 3 {
			return into
		}
		number = append(number, head...)
		for group := range bytes.SplitSeq(whole[len(head)+len(mark):], mark) {
			if len(group) != 3 || !format.AllDigits(group) {
				return into
			}
			number = append(number, group...)
		}
		whole = nil
	}
	number = append(number, whole...)
	if hasComma {
		number = append(append(number, '.'), decimals...)
	}
	return number
}
