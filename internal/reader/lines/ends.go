package lines

import (
	"bytes"
	"iter"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// lastEnd returns the position after the last CR or LF, or 0.
func lastEnd(text []byte) int {
	end := bytes.LastIndexByte(text, '\n') + 1
	return end + bytes.LastIndexByte(text[end:], '\r') + 1
}

// Count counts LF, CRLF and lone CR.
func Count(text []byte) int64 {
	lines := bytes.Count(text, []byte{'\n'})
	for {
		cr := bytes.IndexByte(text, '\r')
		if cr < 0 {
			return int64(lines)
		}
		text = text[cr+1:]
		if len(text) == 0 || text[0] != '\n' {
			lines++
		}
	}
}

// Cut splits off the first line, without its line end.
func Cut(text []byte) (line, rest []byte) {
	// Searching a stretch at a time keeps a file of lone CRs linear.
	const stretch = 512
	for start := 0; start < len(text); start += stretch {
		part := text[start:min(start+stretch, len(text))]
		end := bytes.IndexByte(part, '\n')
		if end >= 0 {
			part = part[:end]
		}
		if cr := bytes.IndexByte(part, '\r'); cr >= 0 {
			end = cr
		}
		if end >= 0 {
			return text[:start+end], text[PastEnd(text, start+end):]
		}
	}
	return text, nil
}

// PastEnd steps over the line end at text[i], if the text goes that far.
func PastEnd(text []byte, i int) int {
	if i+1 < len(text) && text[i] == '\r' && text[i+1] == '\n' {
		return i + 2
	}
	return min(i+1, len(text))
}

// All yields each line that is not blank, without its padding, and its number from 0.
func All(text []byte) iter.Seq2[int64, []byte] {
	return func(yield func(int64, []byte) bool) {
		for number := int64(0); len(text) > 0; number++ {
			var line []byte
			line, text = Cut(text)
			line = Trim(line)
			if len(line) > 0 && !yield(number, line) {
				return
			}
		}
	}
}

// Trim drops a line's padding and byte-order mark.
func Trim(line []byte) []byte {
	return bytes.TrimSpace(bytes.TrimPrefix(line, []byte(format.ByteOrderMark)))
}
