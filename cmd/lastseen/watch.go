package main

import (
	"errors"
	"fmt"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/lastseen-sql/lastseen/internal/algo/compound"
	"github.com/lastseen-sql/lastseen/internal/cli/output"
	"github.com/lastseen-sql/lastseen/internal/cli/watch"
	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/reader"
	"github.com/lastseen-sql/lastseen/sketch"
)

type watchCommand struct {
	columns       reader.Selection
	window, every time.Duration
	method        string
	eps           float64
	format        output.Format
	input         reader.Options
}

func newWatchCommand() *cobra.Command {
	c := watchCommand{columns: reader.Selection{Live: true}}
	cmd := &cobra.Command{
		Use:   "watch [PATH] --item COL --time COL --window DURATION --every DURATION",
		Short: "Print a rolling count of distinct items as a stream goes by",
		Long: `Print, at each multiple of --every, the distinct items in the --window before it.
The rows' own times are the clock: a line is printed when a row at or after its
time arrives, and the last one when the input ends.

With no PATH, or "-", it reads standard input. It does not follow a file as it
grows: pipe one in with tail -n +1 -f, which starts at the header.`,
		Example: `  tail -n +1 -f events.csv | lastseen watch --item ip --time at --window 100s --every 10s
  tail -F access.log | lastseen watch --item ip --time time --window 5m --every 1m --format json
  lastseen watch visits.csv --item visitor --time at --window 7d --every 1d --method ahdv`,
		Args: cobra.MaximumNArgs(1),
		RunE: c.run,
	}
	flags := cmd.Flags()
	addEventFlags(cmd, &c.columns)
	flags.Func("window", "count the rows of this `DURATION`, a multiple of --every", parseInto(&c.window, clock.ParseDuration))
	flags.Func("every", "print a count after each `DURATION`, such as 10s or 1d", parseInto(&c.every, clock.ParseDuration))
	flags.StringVar(&c.method, "method", "pcsa", "the `METHOD`: pcsa estimates in fixed memory; ahdv, hdv and ldv are exact, fastest first")
	flags.Float64Var(&c.eps, "eps", sketch.DefaultEps, "the relative `ERROR` of pcsa, from 0.002 to 0.5")
	flags.Func("unit", "the `UNIT` of numeric times: s, ms, us, ns or julian (default: by their size)", parseInto(&c.columns.Unit, clock.ParseUnit))
	addFormatFlag(cmd, &c.format)
	addReaderFlags(cmd, &c.input)
	for _, flag := range []string{"window", "every", "eps", "tz"} {
		completeFlag(cmd, flag)
	}
	completeFlag(cmd, "method", "pcsa", "ahdv", "hdv", "ldv")
	completeFlag(cmd, "unit", "s", "ms", "us", "ns", "julian")
	return cmd
}

func parseInto[T any](target *T, parse func(string) (T, error)) func(string) error {
	return func(text string) (err error) {
		*target, err = parse(text)
		return err
	}
}

// counter finds every mistake in the command line before any input is read.
func (c *watchCommand) counter(epsGiven bool) (compound.Counter, error) {
	if err := checkEventFlags(&c.columns); err != nil {
		return nil, err
	}
	switch {
	case c.window == 0 || c.every == 0:
		return nil, errors.New("give --window and --every, such as --window 100s --every 10s")
	case c.window%c.every != 0:
		return nil, fmt.Errorf("--window %s is not a whole multiple of --every %s: change one of them",
			clock.FormatDuration(c.window), clock.FormatDuration(c.every))
	case c.eps == 0:
		return nil, errors.New("eps 0 is out of range: use 0.002 to 0.5, or --method ahdv for exact counts")
	}
	return watch.NewCounter(c.method, c.eps, epsGiven)
}

func (c *watchCommand) run(cmd *cobra.Command, paths []string) error {
	counter, err := c.counter(cmd.Flags().Changed("eps"))
	if err != nil {
		return usageError{err}
	}
	c.input.Stdin = cmd.InOrStdin()
	if len(paths) == 0 {
		if output.IsTerminal(c.input.Stdin) {
			return usageErrorf("name a file to read, or pipe rows in")
		}
		paths = []string{"-"}
	}
	paths, size, err := reader.Expand(paths, c.input.Stdin)
	if err != nil {
		return err
	}

	signal.Ignore(syscall.SIGPIPE) // so that a write fails instead, and the notes are still printed
	job := watch.Job{
		Paths: paths, Endless: size == 0, Input: &c.input, Columns: c.columns,
		Query:  compound.Query{Counter: counter, Window: c.window, Every: c.every},
		Format: c.format, Notify: notifier(cmd),
	}
	return job.Run(cmd.Context(), cmd.OutOrStdout())
}
