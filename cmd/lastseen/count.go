package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lastseen-sql/lastseen/internal/cli/count"
	"github.com/lastseen-sql/lastseen/internal/cli/plot"
	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/reader"
	"github.com/lastseen-sql/lastseen/internal/spec"
	"github.com/lastseen-sql/lastseen/sketch"
)

type countCommand struct {
	job     count.Job
	eps     float64
	options string
	input   reader.Options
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
	flags.StringVar(&c.job.Columns.Item, "item", "", "the `COLUMN` whose distinct values are counted")
	flags.StringVar(&c.job.Columns.Time, "time", "", "the `COLUMN` that holds each row's time")
	flags.StringArrayVar(&c.job.Columns.By, "by", nil, "count apart for each value of this `COLUMN` (repeatable)")
	flags.Func("since", "count from this `TIME` on (repeatable)", func(text string) error {
		c.job.Windows = append(c.job.Windows, count.Window{Text: text})
		return nil
	})
	flags.Func("last", "count this `DURATION`, such as 90m or 7d, back from the input's newest time (repeatable)", func(text string) error {
		length, err := clock.ParseDuration(text)
		c.job.Windows = append(c.job.Windows, count.Window{Length: length})
		return err
	})
	flags.Float64Var(&c.eps, "eps", sketch.DefaultEps, "the relative `ERROR`, from 0.002 to 0.5")
	flags.StringVar(&c.options, "options", "", "sketch options as `TEXT`, as in SQL: 'method=exact, resolution=1h'")
	addFormatFlag(cmd, &c.job.Format)
	flags.StringVar(&c.job.PlotPath, "plot", "", "also draw the count against the window's length, in an SVG or PNG `FILE`")
	addReaderFlags(cmd, &c.input)
	for _, flag := range []string{"item", "time", "by", "since", "eps", "options", "tz"} {
		completeFlag(cmd, flag)
	}
	completeFlag(cmd, "last", "1h", "1d", "7d", "30d")
	return cmd
}

// check finds every mistake in the command line before any file is read.
func (c *countCommand) check(patterns []string) error {
	switch {
	case len(patterns) == 0:
		return errors.New("name a file to read, or - for standard input")
	case c.job.Columns.Item == "" || c.job.Columns.Time == "":
		return errors.New("name the columns to read with --item and --time")
	case c.eps == 0:
		return errors.New("eps 0 is out of range: use 0.002 to 0.5, or --options method=exact")
	}
	if c.job.PlotPath != "" {
		if err := plot.CheckPath(c.job.PlotPath); err != nil {
			return fmt.Errorf("--plot: %w", err)
		}
	}
	settings, err := spec.Parse(sketch.KindWindow, c.eps, c.options)
	if err != nil {
		return err
	}
	c.job.Sketch, c.job.Columns.Unit = settings, settings.Params.Unit
	for i := range c.job.Windows {
		w := &c.job.Windows[i]
		if w.Length != 0 {
			continue
		}
		if w.Since, err = c.input.ParseMoment(w.Text, settings.Params.Unit); err != nil {
			return fmt.Errorf("--since %w", err)
		}
	}
	return nil
}

func (c *countCommand) run(cmd *cobra.Command, patterns []string) error {
	if err := c.check(patterns); err != nil {
		return usageError{err}
	}
	paths, bar, err := startReading(cmd, patterns, &c.input)
	if err != nil {
		return err
	}
	c.job.Paths, c.job.Input, c.job.Notify = paths, &c.input, notifier(cmd)
	counts, err := c.job.Read(cmd.Context())
	bar.Close()
	if err != nil {
		return err
	}
	defer counts.Close()
	return counts.Print(cmd.Context(), cmd.OutOrStdout())
}
