package postgres

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"time"

	"github.com/lastseen-sql/lastseen/internal/aggregate"
	"github.com/lastseen-sql/lastseen/internal/postgres/pgwire"
	"github.com/lastseen-sql/lastseen/internal/spec"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Load reads the job's source from one snapshot and then writes its target in
// one transaction. Whatever stops it, the target has all of this run or none,
// and it is safe to run again. Loads may run concurrently. No error holds a
// password.
func Load(ctx context.Context, job Job) (Summary, error) {
	if err := job.validate(); err != nil {
		return Summary{}, err
	}
	recipe, err := spec.Parse(sketch.KindWindow, job.Eps, job.Options)
	if err != nil {
		return Summary{}, err
	}
	empty, err := recipe.New()
	if err != nil {
		return Summary{}, err
	}
	l := &loader{job: &job, recipe: recipe, groups: aggregate.New(empty.(sketch.Window), cmp.Or(job.Memory, defaultMemory))}
	defer l.groups.Close()
	err = l.read(ctx)
	if err == nil {
		err = l.write(ctx)
	}
	if err != nil {
		// The drivers report a cancellation in several ways.
		return Summary{}, cmp.Or(ctx.Err(), err)
	}
	return l.summary, nil
}

// loader is the state of one run.
type loader struct {
	job     *Job
	recipe  spec.Spec
	groups  *aggregate.Table
	target  target
	mark    sql.NullInt64
	summary Summary
}

// read fills the groups. It lets go of the source before anything is written.
func (l *loader) read(ctx context.Context) error {
	source, err := openSource(ctx, l.job)
	if err != nil {
		return fmt.Errorf("source: %w", err)
	}
	defer source.close()
	key, err := source.keyColumns()
	if err != nil {
		return err
	}
	l.target = target{job: l.job, key: key, settings: settingsOf(source, key, l.recipe)}
	if err := l.target.check(ctx); err != nil {
		return l.targetError(err)
	}

	scan := &scan{source: source, groups: l.groups, unit: l.recipe.Params.Unit, newest: sketch.AllTime}
	if stored := l.target.found.newest; l.target.merging && stored.Valid {
		since := stored.Int64 - l.job.Overlap.Microseconds()
		scan.newest, scan.condition = stored.Int64, atOrAfter(source.columns[timeField], scan.unit, since)
		l.summary.Since = time.UnixMicro(since).UTC()
	}
	if l.summary.Workers, err = scan.run(ctx); err != nil {
		return fmt.Errorf("source: %w", err)
	}
	l.summary.Rows, l.summary.Skipped, l.summary.Flushes = scan.rows, scan.skipped, l.groups.Flushes()
	if l.summary.Workers < l.job.Workers {
		l.summary.FewerWorkers = source.unsplit
	}
	if scan.newest != sketch.AllTime {
		l.mark, l.summary.Newest = sql.NullInt64{Int64: scan.newest, Valid: true}, time.UnixMicro(scan.newest).UTC()
	}
	return nil
}

func (l *loader) write(ctx context.Context) error {
	cursor, err := l.groups.Finish(ctx)
	if err != nil {
		return err
	}
	if l.summary.Groups, err = l.target.write(ctx, cursor, l.mark); err != nil {
		return l.targetError(err)
	}
	return nil
}

func (l *loader) targetError(err error) error {
	if pgwire.IsAddress(l.job.Into) {
		return fmt.Errorf("target %q in Postgres: %w", l.job.Target, err)
	}
	return fmt.Errorf("target %q in %s: %w", l.job.Target, l.job.Into, err)
}
