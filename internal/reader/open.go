package reader

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// Expand resolves patterns such as logs/*.gz, for shells that do not, and
// checks that every file is there before any is read. It also returns their
// total size, or 0 if that is not known.
func Expand(patterns []string, stdin io.Reader) (paths []string, size int64, err error) {
	known := true
	for _, pattern := range patterns {
		matches := []string{pattern}
		if _, err := os.Stat(pattern); err != nil && strings.ContainsAny(pattern, "*?[") {
			matches, _ = filepath.Glob(pattern)
			if matches == nil {
				return nil, 0, fmt.Errorf("no file matches %s", pattern)
			}
		}
		for _, path := range matches {
			info, err := stat(path, stdin)
			if err != nil {
				return nil, 0, err
			}
			paths = append(paths, path)
			known = known && info != nil && info.Mode().IsRegular()
			if known {
				size += info.Size()
			}
		}
	}
	if !known {
		size = 0
	}
	return paths, size, nil
}

// stat gives no information, and no error, for standard input that is not a file.
func stat(path string, stdin io.Reader) (fs.FileInfo, error) {
	if path == "-" {
		if file, ok := stdin.(*os.File); ok {
			return file.Stat()
		}
		return nil, nil
	}
	info, err := os.Stat(path)
	if failed := new(fs.PathError); errors.As(err, &failed) {
		return nil, fmt.Errorf("cannot read %s: %w", path, failed.Err)
	} else if err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a folder; name the files in it, as in %s", path, filepath.Join(path, "*.csv"))
	}
	return info, err
}

// countingReader feeds the progress bar.
type countingReader struct {
	io.Reader
	progress func(int64)
}

func (c countingReader) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.progress(int64(n))
	return n, err
}

// startsWith looks no further than it must, so that a slow pipe is not kept waiting.
func startsWith(in *bufio.Reader, magic string) bool {
	for n := 1; n <= len(magic); n++ {
		if head, _ := in.Peek(n); string(head) != magic[:n] {
			return false
		}
	}
	return true
}

// decompress goes by the content, as names lie and standard input has none.
func decompress(s *format.Source, in *bufio.Reader) (*bufio.Reader, error) {
	switch {
	case startsWith(in, "\x1f\x8b"):
		plain, err := gzip.NewReader(in)
		if err != nil {
			return nil, format.Damaged("gzip", err)
		}
		return bufio.NewReader(compressed{plain, "gzip"}), nil
	case startsWith(in, "\x28\xb5\x2f\xfd"), startsWith(in, "\x50\x2a\x4d\x18"):
		plain, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(format.MaxZstdRange))
		if err != nil {
			return nil, format.Damaged("zstd", err)
		}
		s.Cleanups = append(s.Cleanups, plain.Close)
		return bufio.NewReader(compressed{plain, "zstd"}), nil
	}
	return in, nil
}

// compressed says which kind of data failed, in place of a bare "unexpected EOF".
type compressed struct {
	io.Reader
	kind string
}

func (c compressed) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = format.Damaged(c.kind, err)
	}
	return n, err
}

var foreignFiles = []struct{ magic, advice string }{
	{"PK\x03\x04", "this is a zip archive or an Excel workbook; unzip it, or save the sheet as CSV"},
	{"\xd0\xcf\x11\xe0", "this is an Excel workbook; save the sheet as CSV"},
	{"BZh91AY", "this is bzip2 data; pipe it in through bzip2 -dc"},
	{"\xfd7zXZ", "this is xz data; pipe it in through xz -dc"},
	{"SQLite format 3\x00", "this is a SQLite database; open it with lastseen sql --db"},
}

// toUTF8 removes a byte-order mark and converts UTF-16 or the encoding that the
// user named. Windows-1252 has no mark; see block.repair.
func toUTF8(in *bufio.Reader, from encoding.Encoding) (io.Reader, error) {
	for _, foreign := range foreignFiles {
		if startsWith(in, foreign.magic) {
			return nil, errors.New(foreign.advice)
		}
	}
	head, _ := in.Peek(2)
	switch {
	case from != nil:
	case bytes.Equal(head, []byte{0xff, 0xfe}), len(head) == 2 && head[0] != 0 && head[1] == 0:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.Equal(head, []byte{0xfe, 0xff}), len(head) == 2 && head[0] == 0 && head[1] != 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case startsWith(in, byteOrderMark):
		_, err := in.Discard(len(byteOrderMark))
		return in, err
	default:
		return in, nil
	}
	return decoded(in, from), nil
}

const byteOrderMark = "\xef\xbb\xbf"

// decoded lets a byte-order mark overrule the encoding, as browsers do.
func decoded(in io.Reader, from encoding.Encoding) io.Reader {
	return transform.NewReader(in, unicode.BOMOverride(from.NewDecoder()))
}
