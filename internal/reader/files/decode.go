package files

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

const maxZstdWindow = 256 << 20

// StartsWith looks no further than it must, so that a slow pipe is not kept waiting.
func StartsWith(in *bufio.Reader, magic string) bool {
	for n := 1; n <= len(magic); n++ {
		head, _ := in.Peek(n)
		if string(head) != magic[:n] {
			return false
		}
	}
	return true
}

// Decompress returns nil for data that is not compressed. It goes by the
// content, as names lie and standard input has none.
func Decompress(in *bufio.Reader) (io.ReadCloser, error) {
	switch {
	case StartsWith(in, "\x1f\x8b"):
		plain, err := gzip.NewReader(in)
		if err != nil {
			return nil, format.Damaged("gzip", err)
		}
		return compressed{plain, "gzip"}, nil
	case StartsWith(in, "\x28\xb5\x2f\xfd"), StartsWith(in, "\x50\x2a\x4d\x18"):
		plain, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
		if err != nil {
			return nil, format.Damaged("zstd", err)
		}
		return compressed{plain.IOReadCloser(), "zstd"}, nil
	}
	return nil, nil
}

// compressed says which kind of data failed, in place of a bare "unexpected EOF".
type compressed struct {
	io.ReadCloser
	kind string
}

func (c compressed) Read(p []byte) (int, error) {
	n, err := c.ReadCloser.Read(p)
	switch {
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		err = fmt.Errorf("the zstd window is over the limit of %d MiB; decompress the file first", maxZstdWindow>>20)
	case err != nil && !errors.Is(err, io.EOF):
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

// ToUTF8 removes a byte-order mark, and converts UTF-16 or the encoding that the
// user named, if any. Windows-1252 has no mark; see lines.Repair.
func ToUTF8(in *bufio.Reader, from encoding.Encoding) (io.Reader, error) {
	for _, foreign := range foreignFiles {
		if StartsWith(in, foreign.magic) {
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
	case StartsWith(in, format.ByteOrderMark):
		_, err := in.Discard(len(format.ByteOrderMark))
		return in, err
	default:
		return in, nil
	}
	// A byte-order mark overrules the encoding, as in browsers.
	return transform.NewReader(in, unicode.BOMOverride(from.NewDecoder())), nil
}
