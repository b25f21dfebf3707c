package postgres

import (
	"context"
	"errors"
	"strings"

	"github.com/lastseen-sql/lastseen/internal/load"
	"github.com/lastseen-sql/lastseen/internal/load/pgsource"
)

// Load reads the job's source from one snapshot and then writes its target in
// one transaction. Whatever stops it, the target has all of this run or none,
// and it is safe to run again. Loads may run concurrently. No error holds a
// password.
func Load(ctx context.Context, job Job) (Summary, error) {
	switch {
	case job.From == "" || job.Item == "" || job.Time == "" || job.Into == "" || job.Target == "":
		return Summary{}, errors.New("a job needs From, Item, Time, Into and Target")
	case (job.Source == "") == (job.Query == ""):
		return Summary{}, errors.New("a job needs either Source or Query")
	}
	done, err := load.Do(ctx, load.Job{
		Source: job.Source, Query: job.Query, Items: []string{job.Item}, Times: []string{job.Time}, By: job.By, Bucket: job.Bucket,
		Into: job.Into, Target: job.Target, Eps: job.Eps, Options: job.Options,
		Workers: job.Workers, Incremental: job.Incremental, Overlap: job.Overlap, Memory: job.Memory, Allow: job.Allow, Progress: job.Progress,
	}, pgsource.New(job.From))
	return Summary{
		Rows: done.Rows, Skipped: done.Skipped, Groups: done.Groups, Since: done.Since, Newest: done.Newest,
		Workers: done.Workers, FewerWorkers: done.FewerWorkers, Flushes: done.Flushes, Warnings: strings.Join(done.Warnings, "\n"),
	}, err
}
