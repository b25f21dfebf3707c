package lines

import (
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// A Block is a run of whole rows.
type Block struct {
	Data []byte
	Line int64 // of the first row

	checked bool
}

// Start makes the block UTF-8 and reports true, the first time it is called.
func (b *Block) Start(rows *format.Rows) bool {
	if b.checked {
		return false
	}
	b.checked = true
	if !utf8.Valid(b.Data) {
		b.Data = Repair(b.Data)
		rows.Remarks = append(rows.Remarks, format.Remark{Text: "the text is not UTF-8 and was read as Windows-1252; --encoding names another encoding"})
	}
	return true
}

// Repair reads each byte that is not UTF-8 as Windows-1252. Deciding by the
// byte suits a stream, whose first accent may come late, and a file that was
// appended to in both encodings.
func Repair(text []byte) []byte {
	fixed := make([]byte, 0, len(text)+len(text)/8)
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(text[0])
			if r == utf8.RuneError {
				r = rune(text[0]) // the five unassigned bytes stay apart, as their C1 controls
			}
		}
		fixed, text = utf8.AppendRune(fixed, r), text[size:]
	}
	return fixed
}
