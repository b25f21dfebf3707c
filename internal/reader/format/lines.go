package format

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
)

// BlockSize keeps a block and its events within a core's cache.
const BlockSize = 256 << 10

// Lines cuts text into blocks of whole rows.
type Lines struct {
	Source  *Source
	in      io.Reader
	Pending []byte // read, and not yet given out
	Line    int64  // the number of pending's first line
	Ended   bool
	// afterCR is set when a block ended in CR, whose LF may be the next byte.
	afterCR bool
	// WholeRows is set where a row can go on over a line end. It says how much of some lines is whole rows.
	WholeRows func(lines []byte) int
}

// NewLines starts at line 1.
func NewLines(s *Source, in io.Reader) *Lines { return &Lines{Source: s, in: in, Line: 1} }

// fill reads another block's worth, or from a live source whatever has come.
func (l *Lines) fill() error {
	size := cmp.Or(l.Source.Settings.BlockSize, BlockSize)
	l.Pending = slices.Grow(l.Pending, size)
	for full := len(l.Pending) + size; len(l.Pending) < full && !l.Ended; {
		n, err := l.in.Read(l.Pending[len(l.Pending):full])
		l.Pending = l.Pending[:len(l.Pending)+n]
		l.Ended = err == io.EOF
		if err != nil && !l.Ended {
			return err
		}
		if n > 0 && l.Source.Live {
			break
		}
	}
	if l.afterCR && len(l.Pending) > 0 {
		l.afterCR = false
		if l.Pending[0] == '\n' {
			l.Pending = l.Pending[:copy(l.Pending, l.Pending[1:])]
		}
	}
	return nil
}

// FillLine reads until another line is complete, or the input ends.
func (l *Lines) FillLine() error {
	for !l.Ended {
		start := len(l.Pending)
		if start > MaxRowBytes {
			return l.tooLong()
		}
		if err := l.fill(); err != nil {
			return err
		}
		if lastLineEnd(l.Pending[start:]) > 0 {
			break
		}
	}
	return nil
}

func (l *Lines) tooLong() error {
	hint := ""
	if lastLineEnd(l.Pending) > 0 {
		hint = "; is a quote left open?"
	}
	return RowError{Place{l.Source, l.Line}, fmt.Errorf("the row that starts %s is over the limit of %d MiB%s", Show(l.Pending), MaxRowBytes>>20, hint)}
}

// Sample returns the complete lines that have been read.
func (l *Lines) Sample() []byte {
	if l.Ended {
		return l.Pending
	}
	return l.Pending[:lastLineEnd(l.Pending)]
}

// Discard drops the first n bytes, which end at a line end.
func (l *Lines) Discard(n int) {
	l.advance(l.Pending[:n], len(l.Pending))
	l.Pending = l.Pending[n:]
}

func (l *Lines) advance(over []byte, buffered int) {
	l.Line += CountLines(over)
	if len(over) > 0 {
		l.afterCR = len(over) == buffered && over[len(over)-1] == '\r'
	}
}

// SkipLines drops lines for as long as skip says so. Afterwards the sample has
// a line, unless the error is errNoContent.
func (l *Lines) SkipLines(skip func(line []byte) bool) error {
	for {
		for sample := l.Sample(); len(sample) > 0; {
			line, rest := CutLine(sample)
			if !skip(line) {
				return nil
			}
			l.Discard(len(sample) - len(rest))
			sample = rest
		}
		if l.Ended {
			return ErrNoContent
		}
		if err := l.FillLine(); err != nil {
			return err
		}
	}
}

func (l *Lines) SkipBlank() error {
	return l.SkipLines(func(line []byte) bool { return len(bytes.TrimSpace(line)) == 0 })
}

func (l *Lines) Next(b *Block) error {
	for {
		end := len(l.Sample())
		if l.WholeRows != nil && !l.Ended {
			end = l.WholeRows(l.Pending[:end])
		}
		if end > 0 {
			// The block takes the buffer, and gives its own for the part row that is left.
			rows, rest := l.Pending[:end], l.Pending[end:]
			b.Line = l.Line
			l.advance(rows, len(l.Pending))
			b.Data, l.Pending = rows, append(b.Data[:0], rest...)
			return nil
		}
		if l.Ended {
			return io.EOF
		}
		if err := l.FillLine(); err != nil {
			return err
		}
	}
}

// lastLineEnd returns the position after the last CR or LF, or 0.
func lastLineEnd(text []byte) int {
	end := bytes.LastIndexByte(text, '\n') + 1
	return end + bytes.LastIndexByte(text[end:], '\r') + 1
}

// CountLines counts LF, CRLF and lone CR.
func CountLines(text []byte) int64 {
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

// CutLine splits off the first line, without its line end.
func CutLine(text []byte) (line, rest []byte) {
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
			return text[:start+end], text[PastLineEnd(text, start+end):]
		}
	}
	return text, nil
}

// PastLineEnd steps over the line end at text[i], if the text goes that far.
func PastLineEnd(text []byte, i int) int {
	if i+1 < len(text) && text[i] == '\r' && text[i+1] == '\n' {
		return i + 2
	}
	return min(i+1, len(text))
}

// EachLine calls use for every line that is not blank.
func (b *Block) EachLine(use func(number int64, line []byte)) {
	for number, rest := b.Line, b.Data; len(rest) > 0; number++ {
		var line []byte
		line, rest = CutLine(rest)
		line = bytes.TrimSpace(line)
		if len(line) > 0 {
			use(number, line)
		}
	}
}
