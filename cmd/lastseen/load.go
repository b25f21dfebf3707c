package main

import (
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"strings"
	"sync"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"github.com/lastseen-sql/lastseen/engines/postgres"
	"github.com/lastseen-sql/lastseen/engines/sqlite"
	"github.com/lastseen-sql/lastseen/internal/cli/progress"
	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/spec"
	"github.com/lastseen-sql/lastseen/sketch"
)

// loadFlags holds a job, and the flags that need more than cobra's parsing.
type loadFlags struct {
	job                     postgres.Job
	bucket, overlap, memory string
}

func newLoadCommand() *cobra.Command {
	var given loadFlags
	cmd := &cobra.Command{
		Use:   "load --from POSTGRES_URL (--source TABLE | --query SQL) --item COL --time COL --into (FILE | POSTGRES_URL) --target TABLE",
		Short: "Turn a Postgres table into one stored sketch for each group",
		Long: `Read a Postgres table or query, build one sketch for each group and time bucket,
and store them in a SQLite file or in Postgres. The source needs only SELECT.

The target table gets the --by columns, bucket if asked for, and sketch. A run
replaces what the last one wrote, or with --incremental adds to it. It commits
all or nothing, so a run that failed can simply be repeated.

What a URL leaves out comes from the PG* variables and ~/.pgpass, as in psql.`,
		Example: `  lastseen load --from postgres://localhost/shop --source visits --item visitor --time at \
    --by page --into reach.db --target reach --incremental --overlap 2h
  lastseen sql --db reach.db "SELECT page, distinct_count(sketch, '2026-03-01') FROM reach"`,
		// cobra.NoArgs would quote the argument, which is likely a URL with a password.
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return usageErrorf("load takes only flags: give the source's URL with --from and the target's with --into")
			}
			return nil
		},
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			job, err := given.parse()
			if err != nil {
				return err
			}
			return runLoad(cmd, job)
		},
	}
	// The error for a flag such as -from=URL quotes all of it.
	cmd.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		if start, _, hasURL := strings.Cut(err.Error(), "://"); hasURL {
			return usageErrorf("%s://...", start)
		}
		return err
	})
	flags, job := cmd.Flags(), &given.job
	flags.StringVar(&job.From, "from", "", "the `POSTGRES_URL` to read from")
	flags.StringVar(&job.Source, "source", "", "the `TABLE` or view to read, or SCHEMA.TABLE")
	flags.StringVar(&job.Query, "query", "", "the `SQL` of a SELECT to read instead")
	flags.StringVar(&job.Item, "item", "", "count the distinct values of the column `COL`")
	flags.StringVar(&job.Time, "time", "", "take each row's time from the column `COL`")
	flags.StringArrayVar(&job.By, "by", nil, "group by the column `COL` (repeatable)")
	flags.StringVar(&given.bucket, "bucket", "", "also group by time, in steps of this `DURATION`, such as 1d")
	flags.StringVar(&job.Into, "into", "", "the SQLite `FILE` or the Postgres URL to write to")
	flags.StringVar(&job.Target, "target", "", "the `TABLE` to write; it is created if it is missing")
	flags.Float64Var(&job.Eps, "eps", sketch.DefaultEps, "the relative error `E`, from 0.002 to 0.5")
	flags.StringVar(&job.Options, "options", "", "the sketches' options as `TEXT`, such as 'resolution=1h, horizon=90d'")
	flags.IntVar(&job.Workers, "workers", 1, "read a table with `N` connections")
	flags.BoolVar(&job.Incremental, "incremental", false, "read only from the last run's newest time, and merge into what is stored")
	flags.StringVar(&given.overlap, "overlap", "", "with --incremental, read this `DURATION` further back, for late rows")
	flags.StringVar(&given.memory, "memory", "256MiB", "flush sketches beyond this `SIZE` to a temporary file")
	return cmd
}

func (f *loadFlags) parse() (job postgres.Job, err error) {
	job = f.job
	// cobra's own check would pass a flag given as an unset shell variable.
	for _, flag := range [][2]string{{"from", job.From}, {"item", job.Item}, {"time", job.Time}, {"into", job.Into}, {"target", job.Target}} {
		if flag[1] == "" {
			return job, usageErrorf("--%s is missing or empty", flag[0])
		}
	}
	memory, err := humanize.ParseBytes(f.memory)
	switch {
	case err != nil || memory < 1<<20 || memory > math.MaxInt64:
		return job, usageErrorf("--memory is %q; it must be a size of 1MiB or more, such as 512MiB", f.memory)
	case (job.Source == "") == (job.Query == ""):
		return job, usageErrorf("give either --source or --query")
	case job.Workers < 1:
		return job, usageErrorf("--workers is %d; it must be 1 or more", job.Workers)
	case job.Eps == 0:
		return job, usageErrorf("eps 0 is out of range: use 0.002 to 0.5")
	case f.overlap != "" && !job.Incremental:
		return job, usageErrorf("--overlap needs --incremental")
	case job.Into == "-":
		return job, usageErrorf("--into must be a SQLite file or a Postgres URL, not standard output")
	}
	job.Memory = int64(memory)
	if _, err := spec.Parse(sketch.KindWindow, job.Eps, job.Options); err != nil {
		return job, usageError{err}
	}
	if f.bucket != "" {
		if job.Bucket, err = clock.ParseDuration(f.bucket); err != nil {
			return job, usageErrorf("--bucket %w", err)
		}
	}
	if isZeroDuration(f.overlap) {
		return job, nil
	}
	if job.Overlap, err = clock.ParseDuration(f.overlap); err != nil {
		return job, usageErrorf("--overlap %w", err)
	}
	return job, nil
}

// isZeroDuration lets "no overlap" be spelled out, which clock.ParseDuration refuses.
func isZeroDuration(text string) bool {
	d, err := time.ParseDuration(text)
	return text == "" || err == nil && d == 0
}

func runLoad(cmd *cobra.Command, job postgres.Job) error {
	// A target's triggers and indexes may use the functions.
	if err := sqlite.Register(); err != nil {
		return err
	}
	// The heap is mostly sketches, which are cheap to mark and would otherwise be
	// matched by as much garbage again.
	if os.Getenv("GOGC") == "" {
		defer debug.SetGCPercent(debug.SetGCPercent(40))
	}
	var bar *progress.Bar
	var shown int64
	var start sync.Once
	job.Progress = func(read, expected int64) {
		start.Do(func() { bar = progress.Start(cmd.ErrOrStderr(), "loading "+job.Target, expected, progress.Rows) })
		bar.Add(read - shown)
		shown = read
	}
	began := time.Now()
	summary, err := postgres.Load(cmd.Context(), job)
	bar.Close()
	if err != nil {
		return err
	}
	if summary.FewerWorkers != "" {
		notify(cmd, "used %d of %d workers: %s", summary.Workers, job.Workers, summary.FewerWorkers)
	}
	notify(cmd, "%s", describeLoad(summary, job.Target, time.Since(began)))
	return nil
}

func describeLoad(summary postgres.Summary, target string, took time.Duration) string {
	counted := func(n int64, noun string) string {
		return humanize.Comma(n) + " " + english.PluralWord(int(min(n, 2)), noun, "")
	}
	text := "read " + counted(summary.Rows, "row")
	if !summary.Since.IsZero() {
		text += " since " + clock.Format(summary.Since.UnixMicro())
	}
	if summary.Skipped > 0 {
		text += fmt.Sprintf(" (skipped %s with a NULL item or time)", humanize.Comma(summary.Skipped))
	}
	text += fmt.Sprintf(" into %s of %s in %v", counted(summary.Groups, "group"), target, took.Round(time.Millisecond))
	if !summary.Newest.IsZero() {
		text += "; loaded up to " + clock.Format(summary.Newest.UnixMicro())
	}
	return text
}
