// Package watch prints a rolling count of the rows of a stream, by the rows' own clock.
package watch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/lastseen-sql/lastseen/internal/aggregate/files"
	"github.com/lastseen-sql/lastseen/internal/algo/compound"
	"github.com/lastseen-sql/lastseen/internal/cli/output"
	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/reader"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Job is one run of lastseen watch.
type Job struct {
	Paths []string
	// Endless says that the input is a pipe, which Ctrl-C ends without an error.
	Endless bool
	Input   *reader.Options
	Columns reader.Selection
	Query   compound.Query
	Format  output.Format
	// Notify is given the messages for the user.
	Notify func(format string, args ...any)
}

// Run prints a count at each step, until the input ends.
func (j *Job) Run(ctx context.Context, stdout io.Writer) error {
	w := j.newWatcher(ctx, stdout)
	report, err := reader.ReadEventsInOrder(ctx, j.Paths, j.Input, j.Columns, w.addBatch)
	if err == nil {
		err = w.finish()
	}
	for _, note := range report.Notes() {
		j.Notify("%s", note)
	}
	w.notifyLateRows()
	// A stream has no end of its own: Ctrl-C, or a reader that has had enough, is one.
	if isClosedPipe(err) || j.Endless && errors.Is(err, context.Canceled) {
		return nil
	}
	if j.Endless && err != nil && strings.Contains(err.Error(), "no column is named") {
		return fmt.Errorf("%w\ntail -f starts near the end of a file; tail -n +1 -f starts at its header", err)
	}
	return err
}

// watcher feeds rows to a query, prints its counts, and tells of what it left out.
type watcher struct {
	notify        func(format string, args ...any)
	out           *output.Writer
	query         compound.Query
	late, expired int64
	newest        int64
	zone          *time.Location
	hasTimes      bool // not only plain dates
	counters      bool // the first time was a plain number, so times are printed as numbers
}

func (j *Job) newWatcher(ctx context.Context, stdout io.Writer) *watcher {
	w := &watcher{notify: j.Notify, out: output.NewStream(stdout, j.Format, []string{"time", "count"}), query: j.Query, zone: j.Input.Zone(), newest: sketch.AllTime}
	w.query.Report = func(end, count int64) error {
		if err := ctx.Err(); err != nil { // one row can close a great many windows
			return err
		}
		return w.out.Row(output.Time(end, w.counters), output.Int(count))
	}
	w.query.Skip = func(from, to int64) {
		w.notify("the count stays 0 from %s to %s; those lines are left out", w.spell(from), w.spell(to))
	}
	return w
}

func (w *watcher) spell(at int64) string { return output.SpellTime(at, w.counters) }

func (w *watcher) addBatch(b *reader.EventBatch) error {
	if w.newest == sketch.AllTime && len(b.Times) > 0 {
		w.counters = b.Counters && files.IsCounter(b.Times[0])
	}
	w.hasTimes = w.hasTimes || !b.Dates && len(b.Times) > 0
	for row, at := range b.Times {
		// The windows are in UTC, and a plain date must stay its day there.
		if !w.hasTimes {
			at = clock.LocalDate(at, w.zone)
		}
		if err := w.add(b.Hashes[row], at); err != nil {
			return err
		}
	}
	return nil
}

func (w *watcher) add(item sketch.Hash, at int64) error {
	w.newest = max(w.newest, at)
	arrival, err := w.query.Add(item, at)
	switch arrival {
	case compound.Late:
		w.late++
	case compound.Expired:
		// One time far in the future makes every later row too old, so say so at once.
		w.expired++
		if w.expired == 1 {
			w.notify("a row at %s came after one at %s, too late for any window; such rows are not counted",
				w.spell(at), w.spell(w.newest))
		}
	}
	return err
}

func (w *watcher) finish() error {
	if err := w.query.Finish(); err != nil {
		return err
	}
	return w.out.Close()
}

func (w *watcher) notifyLateRows() {
	if w.late+w.expired > 0 {
		w.notify("late rows: %d counted only in the lines printed after them, %d too late to count; sort the input by time to count them all",
			w.late, w.expired)
	}
}

func isClosedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // Windows has its own numbers
	return errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}
