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

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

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
		notes = append(notes, "skipped "+format.Plural(r.NoItem, "row")+" with an empty item")
	}
	if r.NoTime > 0 {
		notes = append(notes, "skipped "+format.Plural(r.NoTime, "row")+" with an empty time")
	}
	if r.Bad > 0 {
		notes = append(notes, fmt.Sprintf("skipped %s; the first is at %v", format.Plural(r.Bad, "bad row"), r.firstBad))
	}
	return notes
}

// reject counts a bad row, or returns the error that stops the run.
func (r *Report) reject(bad format.RowError, skip bool) error {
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
func (r *Report) hear(b *format.Block) {
	s := b.Source
	if b.First {
		r.remarks = append(r.remarks, s.Remarks...)
	}
	if b.Repaired && !s.ToldEncoding {
		s.ToldEncoding = true
		r.remarks = append(r.remarks, s.Name+" is not UTF-8 and was read as Windows-1252; --encoding names another encoding")
	}
}
