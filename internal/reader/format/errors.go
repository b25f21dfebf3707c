package format

import (
	"errors"
	"fmt"
	"strconv"
	"unicode/utf8"

	"github.com/klauspost/compress/zstd"
)

// The limits on input. Each is far above what real files hold, and keeps a
// broken one from taking the machine's memory.
const (
	MaxRowBytes  = 8 << 20
	MaxColumns   = 16384
	MaxJSONDepth = 1000
	MaxKeyBytes  = 64 << 10
	MaxZstdRange = 256 << 20
)

// Place is a row's position in the input.
type Place struct {
	Source *Source
	Line   int64
}

func (p Place) String() string {
	if p.Source.Format == Parquet {
		return fmt.Sprintf("%s, row %d", p.Source.Name, p.Line)
	}
	return fmt.Sprintf("%s, line %d", p.Source.Name, p.Line)
}

// RowError is a fault in one row, which --skip-bad can pass over.
type RowError struct {
	At    Place
	Cause error
}

func (e RowError) Error() string { return fmt.Sprintf("%v: %v", e.At, e.Cause) }

func (e RowError) Unwrap() error { return e.Cause }

// Show quotes a value for a message, shortened if it is long.
func Show(text []byte) string {
	const limit = 80
	if len(text) <= limit {
		return strconv.Quote(string(text))
	}
	end := limit
	for end > limit-utf8.UTFMax && !utf8.RuneStart(text[end]) {
		end--
	}
	return strconv.Quote(string(text[:end])) + "..."
}

// Plural writes a count with its noun.
func Plural(n int64, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// ErrNoContent is a file of nothing but white space, as log rotation leaves.
var ErrNoContent = errors.New("the input is empty")

// Damaged says which kind of data could not be decoded.
func Damaged(kind string, err error) error {
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		return fmt.Errorf("the zstd window is over the limit of %d MiB; decompress the file first", MaxZstdRange>>20)
	}
	// The cause is not wrapped: it may be io.EOF, which must not pass for a clean end.
	return fmt.Errorf("the %s data is damaged or cut short: %s", kind, err.Error())
}

// SampleRows is how far down the header is looked for.
const SampleRows = 100
