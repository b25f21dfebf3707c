// Package reader reads files as people save them: CSV, TSV, JSON Lines, Parquet
// and web server logs, compressed or not, in the common encodings and date styles.
//
// A source undoes compression and UTF-16, finds the format and the header, and
// cuts the rest into blocks of whole rows. Any goroutine can decode a block.
// [Events] does so on several and delivers items and times in the file's order;
// [ReadTable] keeps every column and works out its type.
package reader

import (
	"fmt"
	"strconv"
	"unicode/utf8"
)

// The limits on input. Each is far above what real files hold, and keeps a
// broken one from taking the machine's memory.
const (
	maxRowBytes  = 8 << 20
	maxColumns   = 16384
	maxJSONDepth = 1000
	maxKeyBytes  = 64 << 10
	maxZstdRange = 256 << 20
)

// A field is one value of a row. Empty text is NULL.
type field struct {
	text []byte
	kind fieldKind
}

type fieldKind uint8

const (
	untyped fieldKind = iota // from a format with no types
	number                   // in its shortest form, with no exponent
	quoted                   // text by the format's own word, even if it looks like a number
	blob
)

// place is a row's position in the input.
type place struct {
	source *source
	line   int64
}

func (p place) String() string {
	if p.source.format == formatParquet {
		return fmt.Sprintf("%s, row %d", p.source.name, p.line)
	}
	return fmt.Sprintf("%s, line %d", p.source.name, p.line)
}

// rowError is a fault in one row, which --skip-bad can pass over.
type rowError struct {
	at    place
	cause error
}

func (e rowError) Error() string { return fmt.Sprintf("%v: %v", e.at, e.cause) }
func (e rowError) Unwrap() error { return e.cause }

// show quotes a value for a message, shortened if it is long.
func show(text []byte) string {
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

// Report tells what was read and what was left out.
type Report struct {
	Rows     int64 // rows delivered
	Bad      int64 // rows passed over by SkipBad
	NoItem   int64 // rows skipped for an empty item
	NoTime   int64 // rows with an item, skipped for an empty time
	Counters bool  // some times were numbers too small to be dates

	firstBad error
	remarks  []string
}

// Notes returns what the user should be told, a sentence each.
func (r *Report) Notes() []string {
	notes := r.remarks[:len(r.remarks):len(r.remarks)]
	if r.NoItem > 0 {
		notes = append(notes, "skipped "+plural(r.NoItem, "row")+" with an empty item")
	}
	if r.NoTime > 0 {
		notes = append(notes, "skipped "+plural(r.NoTime, "row")+" with an empty time")
	}
	if r.Bad > 0 {
		notes = append(notes, fmt.Sprintf("skipped %s; the first is at %v", plural(r.Bad, "bad row"), r.firstBad))
	}
	return notes
}

// reject counts a bad row, or returns the error that stops the run.
func (r *Report) reject(bad rowError, skip bool) error {
	if !skip {
		return fmt.Errorf("%w (--skip-bad goes on past such rows)", bad)
	}
	r.Bad++
	if r.firstBad == nil {
		r.firstBad = bad
	}
	return nil
}

// hear passes on what a source has to say about how it was read, once.
func (r *Report) hear(b *block) {
	s := b.source
	if b.first {
		r.remarks = append(r.remarks, s.remarks...)
	}
	if b.repaired && !s.toldEncoding {
		s.toldEncoding = true
		r.remarks = append(r.remarks, s.name+" is not UTF-8 and was read as Windows-1252; --encoding names another encoding")
	}
}

func plural(n int64, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
