package postgres

import (
	"context"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"

	"github.com/lastseen-sql/lastseen/internal/aggregate"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/postgres/pgwire"
	"github.com/lastseen-sql/lastseen/sketch"
)

const (
	// rangesPerWorker evens out partitions of unequal size.
	rangesPerWorker = 4
	reportRows      = 1 << 13
)

// scan reads a source's rows into groups.
type scan struct {
	source    *source
	groups    *aggregate.Table
	unit      sketch.Unit
	condition string
	expected  int64

	mu                    sync.Mutex
	rows, skipped, newest int64
}

// run returns the number of connections that read.
func (s *scan) run(ctx context.Context) (workers int, err error) {
	if progress := s.source.job.Progress; progress != nil {
		if s.expected, err = s.source.estimateRows(ctx, s.condition); err != nil {
			return 0, err
		}
		progress(0, s.expected)
	}
	helpers, err := s.source.recruit(ctx)
	if err != nil {
		return 0, err
	}
	for _, conn := range helpers {
		defer pgwire.Close(conn)
	}
	conns := append(helpers, s.source.conn)

	// With a condition, each range may repeat the same walk through an index.
	parts := len(conns)
	if parts > 1 && s.condition == "" {
		parts *= rangesPerWorker
	}
	queries := make(chan string, parts)
	for _, pages := range pageRanges(s.source.pages, parts) {
		queries <- s.source.selectWhere(pages, s.condition)
	}
	close(queries)

	group, ctx := errgroup.WithContext(ctx)
	for _, conn := range conns {
		group.Go(func() error { return s.work(ctx, conn, queries) })
	}
	return len(conns), group.Wait()
}

// worker turns one connection's rows into adds. It allocates nothing for a row.
type worker struct {
	*scan
	writer       *aggregate.Writer
	columns      []pgwire.Column
	bucket, now  int64
	key, scratch []byte
	// These are added to the scan's at each report.
	newRows, newSkipped, newestHere int64
}

func (s *scan) work(ctx context.Context, conn *pgx.Conn, queries <-chan string) error {
	w := &worker{
		scan: s, writer: s.groups.NewWriter(), columns: s.source.columns,
		bucket: s.source.job.Bucket.Microseconds(), now: s.source.now.UnixMicro(), newestHere: sketch.AllTime,
	}
	for query := range queries {
		if err := pgwire.Copy(ctx, conn, query, w.columns, w.row); err != nil {
			return err
		}
	}
	w.report()
	return w.writer.Flush()
}

func (w *worker) report() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.rows, w.skipped, w.newest = w.rows+w.newRows, w.skipped+w.newSkipped, max(w.newest, w.newestHere)
	w.newRows, w.newSkipped = 0, 0
	if progress := w.source.job.Progress; progress != nil {
		progress(w.rows, w.expected)
	}
}

func (w *worker) row(fields [][]byte) error {
	if w.newRows == reportRows {
		w.report()
	}
	w.newRows++
	if fields[itemField] == nil || fields[timeField] == nil {
		w.newSkipped++
		return nil
	}
	item, ok := w.item(fields[itemField])
	if !ok {
		return w.source.badValue(itemField, fields[itemField])
	}
	at, form, err := w.time(fields[timeField])
	if err != nil {
		return err
	}
	// One row from a broken clock would otherwise hide every later one from incremental runs.
	if at > w.newestHere && at <= w.now {
		w.newestHere = at
	}
	key := w.key[:0]
	for i := firstByField; i < len(fields); i++ {
		if key, ok = appendKeyField(key, w.columns[i].Kind, fields[i], &w.scratch); !ok {
			return w.source.badValue(i, fields[i])
		}
	}
	if w.bucket > 0 {
		key = appendKeyInt(key, timeline.RoundDown(at, w.bucket))
	}
	w.key = key
	return w.writer.Add(key, aggregate.Row{Item: item, At: at, IsCounter: form == clock.Counter})
}

// item hashes a field as SQL hashes the same value.
func (w *worker) item(field []byte) (_ sketch.Hash, ok bool) {
	switch kind := w.columns[itemField].Kind; kind {
	case pgwire.Int16, pgwire.Int32, pgwire.Int64, pgwire.Bool:
		return sketch.HashInt(pgwire.Int(field)), true
	case pgwire.Float32, pgwire.Float64:
		x := pgwire.Float(field)
		return sketch.HashFloat(x), isFinite(x)
	case pgwire.Bytes:
		return sketch.HashBytes(field), true
	case pgwire.Date, pgwire.Timestamp, pgwire.TimestampTZ:
		micros := pgwire.Micros(field)
		return sketch.HashString(w.columns[itemField].SQLiteTime(time.UnixMicro(micros))), onClock(micros)
	default:
		return sketch.HashText(kind.Text(field, &w.scratch)), kind != pgwire.Numeric || pgwire.IsFiniteNumeric(field)
	}
}

func (w *worker) time(field []byte) (micros int64, form clock.Form, err error) {
	column, finite := &w.columns[timeField], true
	switch column.Kind {
	case pgwire.Date, pgwire.Timestamp, pgwire.TimestampTZ:
		micros, form = pgwire.Micros(field), clock.Date
		finite = onClock(micros)
	case pgwire.Float32, pgwire.Float64:
		x := pgwire.Float(field)
		micros, form, err = clock.FromFloat(x, w.unit)
		finite = isFinite(x)
	case pgwire.Numeric:
		micros, form, err = clock.FromText(column.Kind.Text(field, &w.scratch), w.unit)
		finite = pgwire.IsFiniteNumeric(field)
	default:
		micros, form, err = clock.FromInt(pgwire.Int(field), w.unit)
	}
	switch {
	case !finite:
		err = w.source.badValue(timeField, field)
	case err != nil:
		err = fmt.Errorf("column %s: time %v %w", pgwire.Quote(column.Name), column.SQLiteValue(field), err)
	}
	return micros, form, err
}

func onClock(micros int64) bool { return micros >= clock.Min && micros <= clock.Max }

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
