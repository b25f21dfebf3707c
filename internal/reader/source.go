package reader

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync/atomic"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// A source is one open file.
type source struct {
	name    string
	options *Options
	// wanted names the columns to decode, in the order of a row's fields. If it
	// is nil every column is decoded, and blocks must be decoded one at a time.
	wanted []string
	// live is set for a pipe whose rows must not wait for more to come.
	live bool

	format  string
	columns []string
	// commaDecimals is set where 12,5 may be a number.
	commaDecimals bool
	delimiter     byte
	// slots gives, for each column, its position in a decoded row, or -1.
	slots []int
	// picks gives each wanted column's position in a decoded row: its own,
	// unless the same column was asked for twice.
	picks []int
	// found marks the wanted keys that some JSON object had.
	found []atomic.Bool

	blocks  interface{ next(*block) error }
	decoder func(*block, rowFunc)

	remarks      []string
	toldEncoding bool
	cleanups     []func()
}

// rowFunc receives a row, or the reason it is bad. The fields stay valid as
// long as their block does, but the slice that holds them is reused.
type rowFunc func(line int64, fields []field, bad error)

// errNoContent is a file of nothing but white space, as log rotation leaves.
var errNoContent = errors.New("the input is empty")

// openSource reads as far as the header. Close the source even after an error.
func openSource(path string, options *Options, wanted []string, live bool) (*source, error) {
	s := &source{name: path, options: options, wanted: wanted, format: options.format}
	for slot := range wanted {
		s.picks = append(s.picks, slot)
	}
	raw := options.Stdin
	if path == "-" {
		s.name = "standard input"
	} else {
		file, err := os.Open(path)
		if err != nil {
			return s, err
		}
		s.cleanups = append(s.cleanups, func() { file.Close() })
		raw = file
	}
	if info, err := stat(path, raw); err != nil || info == nil || !info.Mode().IsRegular() {
		s.live = live
	}
	return s, s.named(s.start(raw))
}

// named puts the file's name before an error that does not have it yet.
func (s *source) named(err error) error {
	if err == nil || errors.Is(err, io.EOF) || errors.As(err, new(rowError)) {
		return err
	}
	return fmt.Errorf("%s: %w", s.name, err)
}

func (s *source) start(raw io.Reader) error {
	counted := raw
	if s.options.Progress != nil {
		counted = countingReader{raw, s.options.Progress}
	}
	buffered := bufio.NewReader(counted)
	plain, err := s.decompress(buffered)
	if err != nil {
		return err
	}
	if s.format == formatParquet || s.format == "" && startsWith(plain, "PAR1\x15") {
		s.format = formatParquet
		file, _ := raw.(*os.File)
		if plain != buffered {
			file = nil
		}
		return s.startParquet(file, plain)
	}
	text, err := s.toUTF8(plain)
	if err != nil {
		return err
	}
	lines := &lineBuffer{source: s, in: text, line: 1}
	s.blocks = lines
	if err := lines.skipBlank(); err != nil {
		return err
	}
	if s.format == "" {
		if s.format, err = s.detectFormat(lines.sample()); err != nil {
			return err
		}
	}
	switch s.format {
	case formatJSONL:
		return s.startJSON(lines)
	case formatLog:
		s.decoder = s.decodeLog
		return s.setColumns(logColumns)
	}
	return s.startCSV(lines)
}

// detectFormat looks past the first line, which is often cut short in a log
// that was split by size.
func (s *source) detectFormat(sample []byte) (string, error) {
	first, _ := cutLine(sample)
	if bytes.IndexByte(first, 0) >= 0 {
		return "", errors.New("this is not a text or Parquet file; if it is text, name its encoding with --encoding")
	}
	if s.options.delimiter != 0 || s.options.headerLine != 0 {
		return formatCSV, nil
	}
	if isJSONDocument(sample) {
		return "", errors.New("this is JSON, but not JSON Lines with one object on each line; convert it with jq -c '.[]', or with jq -c '.' if it is not an array")
	}
	fields := make([]field, len(logColumns))
	for range 3 {
		var line []byte
		line, sample = cutLine(sample)
		if isJSONObjectStart(line) {
			return formatJSONL, nil
		}
		if parseLogLine(line, fields, new(arena)) == nil && !bytes.ContainsAny(line[:bytes.IndexByte(line, ' ')], "\";\t|") {
			return formatLog, nil
		}
	}
	return formatCSV, nil
}

func (s *source) close() {
	for _, cleanup := range slices.Backward(s.cleanups) {
		cleanup()
	}
}

// next fills b with the next rows, or returns io.EOF.
func (s *source) next(b *block) error {
	b.source, b.repaired, b.first = s, false, false
	b.arena.reset()
	return s.named(s.blocks.next(b))
}

// eachBlock opens the files in turn and calls use for every block. Each file
// with any content gives at least one, so that its columns become known.
func eachBlock(paths []string, options *Options, wanted []string, live bool, take func() *block, use func(*block) error) error {
	var empty error
	hadContent := false
	for _, path := range paths {
		s, err := openSource(path, options, wanted, live)
		for first := true; err == nil; first = false {
			b := take()
			if b == nil {
				s.close()
				return nil
			}
			err = s.next(b)
			if errors.Is(err, io.EOF) {
				b.data = b.data[:0]
			} else if err != nil {
				break
			}
			b.first, b.last = first, errors.Is(err, io.EOF)
			if failure := use(b); failure != nil {
				err = failure
			}
		}
		s.close()
		switch {
		case errors.Is(err, errNoContent):
			empty = err
		case !errors.Is(err, io.EOF):
			return err
		default:
			hadContent = true
		}
	}
	if !hadContent {
		return empty
	}
	return nil
}

// A block is a run of whole rows, with the space to decode them.
type block struct {
	source      *source
	data        []byte
	line        int64 // of the first row
	first, last bool  // of its source
	repaired    bool  // it held Windows-1252
	arena       arena
}

func (b *block) decode(row rowFunc) {
	if b.source.format != formatParquet {
		b.data, b.repaired = repair(b.data)
	}
	b.source.decoder(b, row)
}

// repair reads each byte that is not UTF-8 as Windows-1252. Deciding by the
// byte suits a stream, whose first accent may come late, and a file that was
// appended to in both encodings.
func repair(text []byte) (fixed []byte, changed bool) {
	if utf8.Valid(text) {
		return text, false
	}
	fixed = make([]byte, 0, len(text)+len(text)/8)
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if r == utf8.RuneError && size == 1 {
			// The five unassigned bytes stay apart, as their C1 controls.
			r = charmap.Windows1252.DecodeByte(text[0])
			if r == utf8.RuneError {
				r = rune(text[0])
			}
		}
		fixed, text = utf8.AppendRune(fixed, r), text[size:]
	}
	return fixed, true
}

// An arena holds values that are not a plain slice of the input. Growing it
// leaves earlier values where they are.
type arena struct{ bytes []byte }

func (a *arena) reset() { a.bytes = a.bytes[:0] }

// since returns what was appended after the arena had the length start.
func (a *arena) since(start int) []byte { return a.bytes[start:len(a.bytes):len(a.bytes)] }

func (a *arena) keep(text string) []byte {
	start := len(a.bytes)
	a.bytes = append(a.bytes, text...)
	return a.since(start)
}
