// Package count is the work of lastseen count: files to a sketch for each group,
// and those to printed counts and a plot.
package count

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/lastseen-sql/lastseen/internal/aggregate"
	"github.com/lastseen-sql/lastseen/internal/cli/output"
	"github.com/lastseen-sql/lastseen/internal/reader"
	"github.com/lastseen-sql/lastseen/internal/spec"
	"github.com/lastseen-sql/lastseen/sketch"
)

// memory is what the sketches may take before they go to a temporary file.
const memory = 1 << 30

// Job is one run of lastseen count.
type Job struct {
	Paths    []string
	Input    *reader.Options
	Columns  reader.Query
	Sketch   spec.Spec
	Windows  []Window // in the order of the command line
	Format   output.Format
	PlotPath string
	// Notify is given the messages for the user.
	Notify func(format string, args ...any)
}

// A Window is a --last if it has a Length, and otherwise a --since.
type Window struct {
	Length time.Duration
	Text   string
	Since  reader.Moment
}

// Counts is a job whose input has been read. Its owner calls Close.
type Counts struct {
	*Job
	empty          sketch.Window
	table          *aggregate.Table
	report         *reader.Report
	oldest, newest int64
}

// Read builds the sketches.
func (j *Job) Read(ctx context.Context) (*Counts, error) {
	empty, err := j.Sketch.New()
	if err != nil {
		return nil, err
	}
	c := &Counts{Job: j, empty: empty.(sketch.Window), oldest: math.MaxInt64, newest: math.MinInt64}
	c.table = aggregate.New(c.empty, memory)
	writer := c.table.NewWriter()
	c.report, err = reader.Events(ctx, j.Paths, j.Input, j.Columns, func(event *reader.Event) error {
		c.oldest, c.newest = min(c.oldest, event.Time), max(c.newest, event.Time)
		return writer.Add(event.Group, aggregate.Row{Item: event.Hash, At: event.Time})
	})
	if err == nil {
		err = writer.Flush()
	}
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return c, nil
}

// Close removes the temporary file.
func (c *Counts) Close() error { return c.table.Close() }

// Print writes the counts, and draws the plot if there is one.
func (c *Counts) Print(ctx context.Context, stdout io.Writer) error {
	for _, note := range c.report.Notes() {
		c.Notify("%s", note)
	}
	starts, err := c.windowStarts()
	if err != nil {
		return err
	}
	// A horizon can refuse the earliest window; no half of a result is printed then.
	groups, err := c.answer(ctx, starts)
	if err != nil {
		return err
	}
	if err := c.print(stdout, groups); err != nil {
		return err
	}
	if c.PlotPath != "" {
		return c.plot(groups)
	}
	return nil
}

// windowStarts gives sketch.AllTime for the whole input, and for --last of no rows.
func (c *Counts) windowStarts() ([]int64, error) {
	if len(c.Windows) == 0 {
		return []int64{sketch.AllTime}, nil
	}
	starts := make([]int64, len(c.Windows))
	hasLast := false
	for i, w := range c.Windows {
		var err error
		switch {
		case w.Length == 0:
			starts[i], err = w.Since.In(c.report)
		case c.report.Rows == 0:
			starts[i] = sketch.AllTime
		default:
			starts[i], hasLast = c.newest-w.Length.Microseconds(), true
		}
		if err != nil {
			return nil, fmt.Errorf("--since %w", err)
		}
	}
	if hasLast && c.report.Counters {
		c.Notify("some times are numbers too small to be dates, and --last took them as seconds; --options unit=s (or ms, us, ns, julian) says what they mean")
	}
	return starts, nil
}

func (c *Counts) print(stdout io.Writer, groups []group) error {
	out := output.New(stdout, c.Format, append(c.Columns.By, "since", "count", "lower", "upper"))
	var row []output.Value
	for _, g := range groups {
		for _, a := range g.answers {
			row = append(g.appendCells(row[:0]), output.Time(a.since, c.report.Counters), output.Int(a.Count), output.Int(a.Lower), output.Int(a.Upper))
			if err := out.Row(row...); err != nil {
				return err
			}
		}
	}
	return out.Close()
}
