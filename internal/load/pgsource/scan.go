package pgsource

import (
	"context"
	"sync"

	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"

	"github.com/lastseen-sql/lastseen/internal/aggregate"
	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/load"
	"github.com/lastseen-sql/lastseen/internal/postgres/pgwire"
	"github.com/lastseen-sql/lastseen/sketch"
)

const (
	// rangesPerWorker evens out partitions of unequal size.
	rangesPerWorker = 4
	reportRows      = 1 << 13
)

// scan reads a source's rows into its run's groups.
type scan struct {
	*source
	condition string
	expected  int64
	mu        sync.Mutex // for the run's summary and progress
}

func (s *scan) readAll(ctx context.Context) (err error) {
	if s.run.Progress != nil {
		if s.expected, err = s.estimateRows(ctx, s.condition); err != nil {
			return err
		}
		s.run.Progress(0, s.expected)
	}
	helpers, err := s.recruit(ctx)
	if err != nil {
		return err
	}
	for _, conn := range helpers {
		defer pgwire.Close(conn)
	}
	conns := append(helpers, s.conn)
	s.run.Summary.Workers = len(conns)
	if len(conns) < s.run.Workers {
		s.run.Summary.FewerWorkers = s.unsplit
	}

	queries := s.queries(len(conns))
	group, ctx := errgroup.WithContext(ctx)
	for _, conn := range conns {
		group.Go(func() error { return s.work(ctx, conn, queries) })
	}
	return group.Wait()
}

func (s *scan) queries(workers int) <-chan string {
	// With a condition, each range may repeat the same walk through an index.
	parts := workers
	if parts > 1 && s.condition == "" {
		parts *= rangesPerWorker
	}
	queries := make(chan string, parts)
	for _, pages := range pageRanges(s.pages, parts) {
		queries <- s.selectWhere(pages, s.condition)
	}
	close(queries)
	return queries
}

// worker turns one connection's rows into adds. It allocates nothing for a row.
type worker struct {
	*scan
	writer       *aggregate.Writer
	watch        *load.Watch
	labels       *load.Labels
	tuple        sketch.Tuple
	key, scratch []byte
	// These are added to the summary at each report.
	rows, skipped int64
}

func (s *scan) work(ctx context.Context, conn *pgx.Conn, queries <-chan string) error {
	w := &worker{scan: s, writer: s.run.Groups.NewWriter(), watch: s.run.NewWatch(), labels: s.calendar.NewLabels()}
	for query := range queries {
		if err := pgwire.Copy(ctx, conn, query, s.columns, w.row); err != nil {
			return err
		}
	}
	w.report()
	return w.writer.Flush()
}

func (w *worker) report() {
	w.mu.Lock()
	defer w.mu.Unlock()
	summary := &w.run.Summary
	summary.Rows, summary.Skipped = summary.Rows+w.rows, summary.Skipped+w.skipped
	w.rows, w.skipped = 0, 0
	if w.run.Progress != nil {
		w.run.Progress(summary.Rows, w.expected)
	}
}

func (w *worker) row(fields [][]byte) error {
	if w.rows == reportRows {
		w.report()
	}
	w.rows++
	for _, field := range fields[:w.timePlace+1] {
		if field == nil {
			w.skipped++
			return nil
		}
	}
	item, err := w.item(fields[:w.timePlace])
	if err != nil {
		return err
	}
	at, form, err := w.time(fields[w.timePlace])
	if err != nil || !w.watch.See(at) {
		return err
	}
	key := w.key[:0]
	for i := w.timePlace + 1; i < len(fields); i++ {
		var ok bool
		key, ok = appendKeyField(key, w.columns[i].Kind, fields[i], &w.scratch)
		if !ok {
			return w.badValue(i, fields[i])
		}
	}
	if w.labels != nil {
		key = appendKeyInt(key, w.labels.Of(at))
	}
	w.key = key
	return w.writer.Add(key, aggregate.Row{Item: item, At: at, IsCounter: form == clock.Counter})
}
