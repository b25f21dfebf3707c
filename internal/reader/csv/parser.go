// Package csv reads delimited text, and finds its delimiter and header.
package csv

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/bits"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// This parser stands in for encoding/csv, which allocates for every row, cannot
// start in the middle of a file, takes no lone CR and rewrites CRLF inside quotes.
//
// A field is quoted if it starts with a quote, after any spaces, and only spaces
// follow the closing quote. lastRowEnd and csvParser share closeQuote, so they
// agree on where rows end, bad ones included.

var errStrayQuote = errors.New("a quote is not closed where its field ends")

// closeQuote takes the position after an opening quote. It returns the closing
// quote's position, or -1, and the field's end, or -1 if more text follows.
func closeQuote(text []byte, i int, delimiter byte) (closing, end int, doubled bool) {
	for {
		n := bytes.IndexByte(text[i:], '"')
		if n < 0 {
			return -1, -1, false
		}
		i += n + 1
		if i == len(text) || text[i] != '"' {
			break
		}
		i, doubled = i+1, true
	}
	closing = i - 1
	for i < len(text) && text[i] == ' ' && delimiter != ' ' {
		i++
	}
	if i < len(text) && text[i] != delimiter && text[i] != '\n' && text[i] != '\r' {
		return closing, -1, false
	}
	return closing, i, doubled
}

// lastRowEnd returns how much of text, which ends at a line end, is whole rows.
func lastRowEnd(text []byte, delimiter byte) int {
	// Line ends between plain and the next opening quote are outside quotes.
	rowEnd, plain := 0, 0
	for i := 0; ; {
		n := bytes.IndexByte(text[i:], '"')
		if n < 0 {
			return len(text)
		}
		quote := i + n
		i = quote + 1
		before := quote - 1
		for before >= 0 && text[before] == ' ' && delimiter != ' ' {
			before--
		}
		if before >= 0 && text[before] != delimiter && text[before] != '\n' && text[before] != '\r' {
			continue
		}
		for j := quote; j > plain; j-- {
			if c := text[j-1]; c == '\n' || c == '\r' {
				rowEnd = j
				break
			}
		}
		closing, end, _ := closeQuote(text, i, delimiter)
		if closing < 0 {
			return rowEnd
		}
		i = max(i, end)
		plain = i
	}
}

// csvParser walks the fields of whole rows.
type csvParser struct {
	text      []byte
	next      int
	delimiter byte
	line      int64
	arena     *format.Arena
	// strayQuote is set by a field that opens a quote and does not close it properly.
	strayQuote bool
}

// field returns the next field, and whether it ends its row.
func (p *csvParser) field() (value []byte, last bool) {
	text, start := p.text, p.next
	for start < len(text) && text[start] == ' ' && p.delimiter != ' ' {
		start++
	}
	end := -1
	if start < len(text) && text[start] == '"' {
		value, end = p.quotedField(start)
	}
	if end < 0 {
		end = fieldEnd(text, start, p.delimiter)
		value = text[start:end]
		if len(value) > 0 && (value[0] == '\t' || value[len(value)-1] <= ' ') {
			value = bytes.Trim(value, " \t")
		}
	}
	if end < len(text) && text[end] == p.delimiter {
		p.next = end + 1
		return value, false
	}
	p.next = format.PastLineEnd(text, end)
	p.line++
	return value, true
}

// quotedField returns an end of -1 if the field is not quoted after all.
func (p *csvParser) quotedField(open int) (value []byte, end int) {
	closing, end, doubled := closeQuote(p.text, open+1, p.delimiter)
	if end < 0 {
		// Many TSV writers never quote, so there a quote may be plain text.
		p.strayQuote = p.strayQuote || p.delimiter != '\t'
		return nil, -1
	}
	value = p.text[open+1 : closing]
	if bytes.IndexByte(value, '\n') >= 0 || bytes.IndexByte(value, '\r') >= 0 {
		p.line += format.CountLines(value)
	}
	if doubled {
		start := len(p.arena.Bytes)
		for i := 0; i < len(value); i++ {
			p.arena.Bytes = append(p.arena.Bytes, value[i])
			if value[i] == '"' {
				i++
			}
		}
		value = p.arena.Since(start)
	}
	return value, end
}

// fieldEnd finds the next delimiter, CR or LF, eight bytes at a time.
func fieldEnd(text []byte, i int, delimiter byte) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	delimiterBytes := ones * uint64(delimiter)
	for ; i+8 <= len(text); i += 8 {
		word := binary.LittleEndian.Uint64(text[i:])
		d, lf, cr := word^delimiterBytes, word^(ones*'\n'), word^(ones*'\r')
		// The lowest byte that is zero borrows, which sets its high bit.
		if hits := ((d-ones)&^d | (lf-ones)&^lf | (cr-ones)&^cr) & highs; hits != 0 {
			return i + bits.TrailingZeros64(hits)/8
		}
	}
	for i < len(text) && text[i] != delimiter && text[i] != '\n' && text[i] != '\r' {
		i++
	}
	return i
}

func (s file) decodeCSV(b *format.Block, row format.RowFunc) {
	p := csvParser{text: b.Data, delimiter: s.Delimiter, line: b.Line, arena: &b.Arena}
	fields := s.NewRow()
	for p.next < len(p.text) {
		start, line := p.next, p.line
		count, filled := 0, 0 // filled reaches to the last field with a value
		for last := false; !last; count++ {
			var value []byte
			value, last = p.field()
			if len(value) > 0 {
				filled = count + 1
			}
			if count < len(s.Slots) && s.Slots[count] >= 0 {
				fields[s.Slots[count]].Text = value
			}
		}
		switch {
		case filled == 0:
		case p.strayQuote:
			p.strayQuote = false
			row(line, nil, fmt.Errorf("%w in %s", errStrayQuote, showRow(p.text[start:p.next])))
		case count < len(s.Slots) || filled > len(s.Slots):
			row(line, nil, fmt.Errorf("%s has %s, and the header has %d", showRow(p.text[start:p.next]), format.Plural(int64(count), "field"), len(s.Slots)))
		default:
			row(line, fields, nil)
		}
	}
}

func showRow(row []byte) string { return format.Show(bytes.TrimRight(row, "\r\n")) }

func (s file) wholeRows(lines []byte) int { return lastRowEnd(lines, s.Delimiter) }
