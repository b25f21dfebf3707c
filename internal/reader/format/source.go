// Package format holds what the file formats share: the open source, its
// blocks of whole rows, the matching of column names, and the wording of faults.
package format

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"sync/atomic"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// A Source is one open file.
type Source struct {
	Name     string
	Settings Settings
	// Wanted names the columns to decode, in the order of a row's fields. If it
	// is nil every column is decoded, and blocks must be decoded one at a time.
	Wanted []string
	// Live is set for a pipe whose rows must not wait for more to come.
	Live bool

	Format  string
	Columns []string
	// CommaDecimals is set where 12,5 may be a number.
	CommaDecimals bool
	Delimiter     byte
	// Slots gives, for each column, its position in a decoded row, or -1.
	Slots []int
	// Picks gives each wanted column's position in a decoded row: its own,
	// unless the same column was asked for twice.
	Picks []int
	// Found marks the wanted keys that some JSON object had.
	Found []atomic.Bool

	Blocks  interface{ Next(*Block) error }
	Decoder func(*Block, RowFunc)

	Remarks      []string
	ToldEncoding bool
	Cleanups     []func()
}

// RowFunc receives a row, or the reason it is bad. The fields stay valid as
// long as their block does, but the slice that holds them is reused.
type RowFunc func(line int64, fields []Field, bad error)

// Named puts the file's name before an error that does not have it yet.
func (s *Source) Named(err error) error {
	if err == nil || errors.Is(err, io.EOF) || errors.As(err, new(RowError)) {
		return err
	}
	return fmt.Errorf("%s: %w", s.Name, err)
}

func (s *Source) Close() {
	for _, cleanup := range slices.Backward(s.Cleanups) {
		cleanup()
	}
}

// Next fills b with the next rows, or returns io.EOF.
func (s *Source) Next(b *Block) error {
	b.Source, b.Repaired, b.First = s, false, false
	b.Arena.Reset()
	return s.Named(s.Blocks.Next(b))
}

// A Block is a run of whole rows, with the space to decode them.
type Block struct {
	Source      *Source
	Data        []byte
	Line        int64 // of the first row
	First, Last bool  // of its source
	Repaired    bool  // it held Windows-1252
	Arena       Arena
}

func (b *Block) Decode(row RowFunc) {
	if b.Source.Format != Parquet {
		b.Data, b.Repaired = Repair(b.Data)
	}
	b.Source.Decoder(b, row)
}

// Repair reads each byte that is not UTF-8 as Windows-1252. Deciding by the
// byte suits a stream, whose first accent may come late, and a file that was
// appended to in both encodings.
func Repair(text []byte) (fixed []byte, changed bool) {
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

// MissingKey returns an error if no object so far had one of the wanted keys.
func (s *Source) MissingKey() error {
	for slot := range s.Found {
		if !s.Found[slot].Load() && len(s.Columns) > 0 {
			return s.Named(s.NoSuchColumn(s.Wanted[slot]))
		}
	}
	return nil
}

// Settings are the options that bear on a format.
type Settings struct {
	Delimiter  byte
	HeaderLine int64
	Decimal    string
	Progress   func(bytes int64)
	// BlockSize lets tests put the edge of a block anywhere.
	BlockSize int
}

// The names of the formats, and of the decimal marks.
const (
	CSV     = "csv"
	JSONL   = "jsonl"
	Parquet = "parquet"
	Log     = "log"

	DecimalComma = "comma"
	DecimalPoint = "point"
)
