package reader

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"os"

	"github.com/lastseen-sql/lastseen/internal/reader/csv"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
	"github.com/lastseen-sql/lastseen/internal/reader/jsonl"
	"github.com/lastseen-sql/lastseen/internal/reader/parquet"
	"github.com/lastseen-sql/lastseen/internal/reader/weblog"
)

// openSource reads as far as the header. Close the source even after an error.
func openSource(path string, options *Options, wanted []string, live bool) (*format.Source, error) {
	s := &format.Source{Name: path, Settings: options.settings, Wanted: wanted, Format: options.format}
	s.Settings.Progress = options.Progress
	for slot := range wanted {
		s.Picks = append(s.Picks, slot)
	}
	raw := options.Stdin
	if path == "-" {
		s.Name = "standard input"
	} else {
		file, err := os.Open(path)
		if err != nil {
			return s, err
		}
		s.Cleanups = append(s.Cleanups, func() { file.Close() })
		raw = file
	}
	if info, err := stat(path, raw); err != nil || info == nil || !info.Mode().IsRegular() {
		s.Live = live
	}
	return s, s.Named(start(s, options, raw))
}

func start(s *format.Source, options *Options, raw io.Reader) error {
	counted := raw
	if s.Settings.Progress != nil {
		counted = countingReader{raw, s.Settings.Progress}
	}
	buffered := bufio.NewReader(counted)
	plain, err := decompress(s, buffered)
	if err != nil {
		return err
	}
	if s.Format == format.Parquet || s.Format == "" && startsWith(plain, "PAR1\x15") {
		s.Format = format.Parquet
		file, _ := raw.(*os.File)
		if plain != buffered {
			file = nil
		}
		return parquet.Start(s, file, plain)
	}
	text, err := toUTF8(plain, options.encoding)
	if err != nil {
		return err
	}
	lines := format.NewLines(s, text)
	s.Blocks = lines
	if err := lines.SkipBlank(); err != nil {
		return err
	}
	if s.Format == "" {
		if s.Format, err = detectFormat(s, lines.Sample()); err != nil {
			return err
		}
	}
	switch s.Format {
	case format.JSONL:
		return jsonl.Start(s, lines)
	case format.Log:
		return weblog.Start(s)
	}
	return csv.Start(s, lines)
}

// detectFormat looks past the first line, which is often cut short in a log
// that was split by size.
func detectFormat(s *format.Source, sample []byte) (string, error) {
	first, _ := format.CutLine(sample)
	if bytes.IndexByte(first, 0) >= 0 {
		return "", errors.New("this is not a text or Parquet file; if it is text, name its encoding with --encoding")
	}
	if s.Settings.Delimiter != 0 || s.Settings.HeaderLine != 0 {
		return format.CSV, nil
	}
	if jsonl.IsDocument(sample) {
		return "", errors.New("this is JSON, but not JSON Lines with one object on each line; convert it with jq -c '.[]', or with jq -c '.' if it is not an array")
	}
	for range 3 {
		var line []byte
		line, sample = format.CutLine(sample)
		if jsonl.StartsObject(line) {
			return format.JSONL, nil
		}
		if weblog.IsLine(line) {
			return format.Log, nil
		}
	}
	return format.CSV, nil
}

// eachBlock opens the files in turn and calls use for every block. Each file
// with any content gives at least one, so that its columns become known.
func eachBlock(paths []string, options *Options, wanted []string, live bool, take func() *format.Block, use func(*format.Block) error) error {
	var empty error
	hadContent := false
	for _, path := range paths {
		s, err := openSource(path, options, wanted, live)
		for first := true; err == nil; first = false {
			b := take()
			if b == nil {
				s.Close()
				return nil
			}
			err = s.Next(b)
			if errors.Is(err, io.EOF) {
				b.Data = b.Data[:0]
			} else if err != nil {
				break
			}
			b.First, b.Last = first, errors.Is(err, io.EOF)
			if failure := use(b); failure != nil {
				err = failure
			}
		}
		s.Close()
		switch {
		case errors.Is(err, format.ErrNoContent):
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
