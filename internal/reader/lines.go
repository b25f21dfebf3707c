package reader

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"
)

// blockSize keeps a block and its events within a core's cache.
const blockSize = 256 << 10

// lineBuffer cuts text into blocks of whole rows.
type lineBuffer struct {
	source  *source
	in      io.Reader
	pending []byte // read, and not yet given out
	line    int64  // the number of pending's first line
	ended   bool
	// afterCR is set when a block ended in CR, whose LF may be the next byte.
	afterCR bool
	// quotes is set where a row can go on over a line end, inside quotes.
	quotes bool
}

// fill reads another block's worth, or from a live source whatever has come.
func (l *lineBuffer) fill() error {
	size := cmp.Or(l.source.options.blockSize, blockSize)
	l.pending = slices.Grow(l.pending, size)
	for full := len(l.pending) + size; len(l.pending) < full && !l.ended; {
		n, err := l.in.Read(l.pending[len(l.pending):full])
		l.pending = l.pending[:len(l.pending)+n]
		l.ended = err == io.EOF
		if err != nil && !l.ended {
			return err
		}
		if n > 0 && l.source.live {
			break
		}
	}
	if l.afterCR && len(l.pending) > 0 {
		l.afterCR = false
		if l.pending[0] == '\n' {
			l.pending = l.pending[:copy(l.pending, l.pending[1:])]
		}
	}
	return nil
}

// fillLine reads until another line is complete, or the input ends.
func (l *lineBuffer) fillLine() error {
	for !l.ended {
		start := len(l.pending)
		if start > maxRowBytes {
			return l.tooLong()
		}
		if err := l.fill(); err != nil {
			return err
		}
		if lastLineEnd(l.pending[start:]) > 0 {
			break
		}
	}
	return nil
}

func (l *lineBuffer) tooLong() error {
	hint := ""
	if lastLineEnd(l.pending) > 0 {
		hint = "; is a quote left open?"
	}
	return rowError{place{l.source, l.line}, fmt.Errorf("the row that starts %s is over the limit of %d MiB%s", show(l.pending), maxRowBytes>>20, hint)}
}

// sample returns the complete lines that have been read.
func (l *lineBuffer) sample() []byte {
	if l.ended {
		return l.pending
	}
	return l.pending[:lastLineEnd(l.pending)]
}

// discard drops the first n bytes, which end at a line end.
func (l *lineBuffer) discard(n int) {
	l.advance(l.pending[:n], len(l.pending))
	l.pending = l.pending[n:]
}

func (l *lineBuffer) advance(over []byte, buffered int) {
	l.line += countLines(over)
	if len(over) > 0 {
		l.afterCR = len(over) == buffered && over[len(over)-1] == '\r'
	}
}

// skipLines drops lines for as long as skip says so. Afterwards the sample has
// a line, unless the error is errNoContent.
func (l *lineBuffer) skipLines(skip func(line []byte) bool) error {
	for {
		for sample := l.sample(); len(sample) > 0; {
			line, rest := cutLine(sample)
			if !skip(line) {
				return nil
			}
			l.discard(len(sample) - len(rest))
			sample = rest
		}
		if l.ended {
			return errNoContent
		}
		if err := l.fillLine(); err != nil {
			return err
		}
	}
}

func (l *lineBuffer) skipBlank() error {
	return l.skipLines(func(line []byte) bool { return len(bytes.TrimSpace(line)) == 0 })
}

func (l *lineBuffer) next(b *block) error {
	for {
		end := len(l.sample())
		if l.quotes && !l.ended {
			end = lastRowEnd(l.pending[:end], l.source.delimiter)
		}
		if end > 0 {
			// The block takes the buffer, and gives its own for the part row that is left.
			rows, rest := l.pending[:end], l.pending[end:]
			b.line = l.line
			l.advance(rows, len(l.pending))
			b.data, l.pending = rows, append(b.data[:0], rest...)
			return nil
		}
		if l.ended {
			return io.EOF
		}
		if err := l.fillLine(); err != nil {
			return err
		}
	}
}

// lastLineEnd returns the position after the last CR or LF, or 0.
func lastLineEnd(text []byte) int {
	end := bytes.LastIndexByte(text, '\n') + 1
	return end + bytes.LastIndexByte(text[end:], '\r') + 1
}

// countLines counts LF, CRLF and lone CR.
func countLines(text []byte) int64 {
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

// cutLine splits off the first line, without its line end.
func cutLine(text []byte) (line, rest []byte) {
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
			return text[:start+end], text[pastLineEnd(text, start+end):]
		}
	}
	return text, nil
}

// pastLineEnd steps over the line end at text[i], if the text goes that far.
func pastLineEnd(text []byte, i int) int {
	if i+1 < len(text) && text[i] == '\r' && text[i+1] == '\n' {
		return i + 2
	}
	return min(i+1, len(text))
}

// eachLine calls use for every line that is not blank.
func (b *block) eachLine(use func(number int64, line []byte)) {
	for number, rest := b.line, b.data; len(rest) > 0; number++ {
		var line []byte
		line, rest = cutLine(rest)
		line = bytes.TrimSpace(line)
		if len(line) > 0 {
			use(number, line)
		}
	}
}
