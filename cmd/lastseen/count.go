package main

import (
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/lastseen-sql/lastseen/internal/cli/output"
	"github.com/lastseen-sql/lastseen/internal/cli/plot"
	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/reader"
	"github.com/lastseen-sql/lastseen/internal/spec"
	"github.com/lastseen-sql/lastseen/sketch"
)

type countCommand struct {
	query    reader.Query
	windows  []countWindow // in the order of the command line
	eps      float64
	options  string
	format   output.Format
	plotPath string
	input    reader.Options
}

// A countWindow is a --last if it has a length, and otherwise a --since.
type countWindow struct {
	length time.Duration
	text   string
	since  reader.Moment
}

func newCountCommand() *cobra.Command {
	var c countCommand
	cmd := &cobra.Command{
		Use:   "count PATH... --item COL --time COL",
		Short: "Count the distinct items in files, since any number of times",
		Long: `Count the distinct values of one column in one pass and in constant memory for
each group. Each row of the result has the --by columns, the window's start, the
count and its bounds. With no --since or --last, the window is the whole input.

A PATH is CSV, TSV, JSON Lines, Parquet or a web server's access log, plain, gzip
or zstd. "-" is standard input.`,
		Example: `  lastseen count visits.csv --item visitor --time at --by page --last 1d --last 7d
  lastseen count visits.csv --item visitor --time at --since 2026-03-24 --format json
  lastseen count visits.csv --item visitor --time at --by page --plot curve.svg
  lastseen count access.log access.log.*.gz --item ip --time time --by status`,
		RunE: c.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&c.query.Item, "item", "", "the `COLUMN` whose distinct values are counted")
	flags.StringVar(&c.query.Time, "time", "", "the `COLUMN` that holds each row's time")
	flags.StringArrayVar(&c.query.By, "by", nil, "count apart for each value of this `COLUMN` (repeatable)")
	flags.Func("since", "count from this `TIME` on (repeatable)", func(text string) error {
		c.windows = append(c.windows, countWindow{text: text})
		return nil
	})
	flags.Func("last", "count this `DURATION`, such as 90m or 7d, back from the input's newest time (repeatable)", func(text string) error {
		length, err := clock.ParseDuration(text)
		c.windows = append(c.windows, countWindow{length: length})
		return err
	})
	flags.Float64Var(&c.eps, "eps", sketch.DefaultEps, "the relative `ERROR`, from 0.002 to 0.5")
	flags.StringVar(&c.options, "options", "", "sketch options as `TEXT`, as in SQL: 'method=exact, resolution=1h'")
	addFormatFlag(cmd, &c.format)
	flags.StringVar(&c.plotPath, "plot", "", "also draw the count against the window's length, in an SVG or PNG `FILE`")
	addReaderFlags(cmd, &c.input)
	for _, flag := range []string{"item", "time", "by", "since", "eps", "options", "tz"} {
		completeFlag(cmd, flag)
	}
	completeFlag(cmd, "last", "1h", "1d", "7d", "30d")
	return cmd
}

// check finds every mistake in the command line before any file is read.
func (c *countCommand) check(patterns []string) (spec.Spec, error) {
	switch {
	case len(patterns) == 0:
		return spec.Spec{}, errors.New("name a file to read, or - for standard input")
	case c.query.Item == "" || c.query.Time == "":
		return spec.Spec{}, errors.New("name the columns to read with --item and --time")
	case c.eps == 0:
		return spec.Spec{}, errors.New("eps 0 is out of range: use 0.002 to 0.5, or --options method=exact")
	}
	if c.plotPath != "" {
		if err := plot.CheckPath(c.plotPath); err != nil {
			return spec.Spec{}, fmt.Errorf("--plot: %w", err)
		}
	}
	settings, err := spec.Parse(sketch.KindWindow, c.eps, c.options)
	if err != nil {
		return spec.Spec{}, err
	}
	c.query.Unit = settings.Params.Unit
	for i := range c.windows {
		if w := &c.windows[i]; w.length == 0 {
			if w.since, err = c.input.ParseMoment(w.text, c.query.Unit); err != nil {
				return spec.Spec{}, fmt.Errorf("--since %w", err)
			}
		}
	}
	return settings, nil
}

func (c *countCommand) run(cmd *cobra.Command, patterns []string) error {
	settings, err := c.check(patterns)
	if err != nil {
		return usageError{err}
	}
	paths, bar, err := startReading(cmd, patterns, &c.input)
	if err != nil {
		return err
	}
	counts := newGroupCounts(settings)
	report, err := reader.Events(cmd.Context(), paths, &c.input, c.query, counts.add)
	bar.Close()
	if err != nil {
		return err
	}
	notifyReport(cmd, report)
	starts, err := c.windowStarts(cmd, counts, report)
	if err != nil {
		return err
	}
	groups, err := counts.sorted(len(c.query.By) > 0)
	if err != nil {
		return err
	}
	if err := c.print(cmd, groups, starts, counts.oldest, report); err != nil {
		return err
	}
	if c.plotPath != "" {
		return c.plot(cmd, groups, counts, report)
	}
	return nil
}

// windowStarts gives sketch.AllTime for the whole input, and for --last of no rows.
func (c *countCommand) windowStarts(cmd *cobra.Command, counts *groupCounts, report *reader.Report) ([]int64, error) {
	if len(c.windows) == 0 {
		return []int64{sketch.AllTime}, nil
	}
	starts := make([]int64, len(c.windows))
	hasLast := false
	for i, w := range c.windows {
		var err error
		if w.length == 0 {
			if starts[i], err = w.since.In(report); err != nil {
				return nil, fmt.Errorf("--since %w", err)
			}
		} else if starts[i], hasLast = sketch.AllTime, true; report.Rows > 0 {
			starts[i] = counts.newest - w.length.Microseconds()
		}
	}
	if hasLast && report.Counters {
		notify(cmd, "some times are numbers too small to be dates, and --last took them as seconds; --options unit=s (or ms, us, ns, julian) says what they mean")
	}
	return starts, nil
}

func (c *countCommand) print(cmd *cobra.Command, groups []group, starts []int64, oldest int64, report *reader.Report) error {
	// A horizon can refuse the earliest window; no half of a result is printed then.
	type answer struct {
		since int64
		sketch.Estimate
	}
	answers := make([]answer, 0, len(groups)*len(starts))
	for _, g := range groups {
		for _, since := range starts {
			estimate, err := g.sketch.Count(since)
			if err != nil {
				return err
			}
			if since == sketch.AllTime && report.Rows > 0 {
				since = g.earliest(oldest)
			}
			answers = append(answers, answer{since, estimate})
		}
	}

	out := output.New(cmd.OutOrStdout(), c.format, append(c.query.By, "since", "count", "lower", "upper"))
	var row []output.Value
	for i, a := range answers {
		row = groups[i/len(starts)].appendCells(row[:0])
		row = append(row, sinceCell(a.since, report.Counters), output.Int(a.Count), output.Int(a.Lower), output.Int(a.Upper))
		if err := out.Row(row...); err != nil {
			return err
		}
	}
	return out.Close()
}

func sinceCell(since int64, counters bool) output.Value {
	switch {
	case since == sketch.AllTime:
		return output.Null()
	case counters:
		text, _ := clock.FormatIn(since, sketch.UnitCounter)
		number, _ := strconv.ParseFloat(text, 64)
		return output.Float(number)
	}
	return output.Text(clock.Format(since))
}
