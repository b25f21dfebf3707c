package main

import (
	"errors"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/lastseen-sql/lastseen/internal/algo/compound"
	"github.com/lastseen-sql/lastseen/internal/cli/output"
	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/reader"
	"github.com/lastseen-sql/lastseen/sketch"
)

// watcher feeds rows to a query, prints its counts, and tells of what it left out.
type watcher struct {
	cmd           *cobra.Command
	out           *output.Writer
	query         compound.Query
	rows          int64
	late, expired int64
	newest        int64
	counters      bool // the first time was a plain number, so times are printed as numbers
}

func newWatcher(cmd *cobra.Command, format output.Format, query compound.Query) *watcher {
	w := &watcher{cmd: cmd, out: output.NewStream(cmd.OutOrStdout(), format, []string{"time", "count"}), query: query}
	w.query.Report = func(end, count int64) error {
		if err := cmd.Context().Err(); err != nil { // one row can close a great many windows
			return err
		}
		return w.out.Row(sinceCell(end, w.counters), output.Int(count))
	}
	w.query.Skip = func(from, to int64) {
		notify(cmd, "the count stays 0 from %s to %s; those lines are left out", w.spell(from), w.spell(to))
	}
	return w
}

func (w *watcher) spell(at int64) string {
	if w.counters {
		text, _ := clock.FormatIn(at, sketch.UnitCounter)
		return text
	}
	return clock.Format(at)
}

func (w *watcher) add(row *reader.Event) error {
	if w.rows++; w.rows == 1 {
		w.newest, w.counters = row.Time, row.Counter
	}
	w.newest = max(w.newest, row.Time)
	arrival, err := w.query.Add(row.Hash, row.Time)
	switch arrival {
	case compound.Late:
		w.late++
	case compound.Expired:
		// One time far in the future makes every later row too old, so say so at once.
		if w.expired++; w.expired == 1 {
			notify(w.cmd, "a row at %s came after one at %s, too late for any window; such rows are not counted",
				w.spell(row.Time), w.spell(w.newest))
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
		notify(w.cmd, "late rows: %d counted only in the lines printed after them, %d too late to count; sort the input by time to count them all",
			w.late, w.expired)
	}
}

func isClosedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // Windows has its own numbers
	return errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}
