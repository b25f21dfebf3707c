// Package compound is the continuous query of Zhong, Zhu, Ren and Yang,
// "Estimation of the Number of Distinct Values over Data Stream Based on Compound
// Sliding Window".
//
// Time is cut into basic windows of one length, numbered from 1970. A compound
// window is the last so many of them, and is counted each time one closes. The
// subpackages are the paper's three ways to do that.
package compound

import (
	"time"

	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Counter is a way to count a compound window.
type Counter interface {
	// Add records an item in the open basic window or, for a late row, in an
	// earlier one that the next Close will still count.
	Add(item sketch.Hash, basic int64)
	// Close ends the basic window last, forgets those before first, and counts the
	// distinct items in the rest. Both numbers rise from call to call.
	Close(first, last int64) int64
}

// MaxZeros is the most empty windows in a row that are reported one by one. A
// single wrong year would otherwise give millions.
const MaxZeros = 10_000

// Query moves a Counter along a stream by the rows' own times. Set the exported
// fields before the first Add. It is not safe for concurrent use.
type Query struct {
	Counter Counter
	// Window is a whole multiple of Every, the length of a basic window.
	Window, Every time.Duration
	// Report is given the count of the rows from end-Window up to, but not at, end.
	Report func(end, count int64) error
	// Skip is told the first and last end of a run of empty windows left unreported.
	Skip func(from, to int64)

	open    int64 // the basic window of the newest row
	started bool
}

// Arrival says how a row was counted.
type Arrival int

// The arrivals, from best to worst.
const (
	OnTime  Arrival = iota
	Late            // its basic window had closed, so only later counts have it
	Expired         // every window that it belongs to had closed
)

func (q *Query) length() int64 { return int64(q.Window / q.Every) }

func (q *Query) endOf(basic int64) int64 { return (basic + 1) * q.Every.Microseconds() }

// Add first closes every basic window that ends at or before the row's time.
func (q *Query) Add(item sketch.Hash, at int64) (Arrival, error) {
	every := q.Every.Microseconds()
	basic := timeline.RoundDown(at, every) / every
	if !q.started {
		q.open, q.started = basic, true
	}
	if err := q.advance(basic); err != nil {
		return OnTime, err
	}
	if basic <= q.open-q.length() {
		return Expired, nil
	}
	q.Counter.Add(item, basic)
	if basic < q.open {
		return Late, nil
	}
	return OnTime, nil
}

func (q *Query) advance(basic int64) error {
	firstEmpty := q.open + q.length()
	for q.open < basic {
		if q.open == firstEmpty+1 && basic-firstEmpty > MaxZeros {
			q.Skip(q.endOf(q.open), q.endOf(basic-1))
			q.open = basic
		} else if err := q.close(); err != nil {
			return err
		}
	}
	return nil
}

func (q *Query) close() error {
	last := q.open
	q.open++
	return q.Report(q.endOf(last), q.Counter.Close(last-q.length()+1, last))
}

// Finish closes the open basic window, at the end of the stream.
func (q *Query) Finish() error {
	if !q.started {
		return nil
	}
	return q.close()
}
