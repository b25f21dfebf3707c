package store

import (
	"fmt"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/lastseen-sql/lastseen/internal/batch"
	"github.com/lastseen-sql/lastseen/internal/mysql/rawsqlite"
)

// These methods are grouping.BatchTable. Columns count within the projection.

// StoredKind reports false for a column whose values are not stored as they are shown.
func (t *table) StoredKind(column int) (batch.Kind, bool) {
	switch typ := t.codecs[t.selected[column]].typ; {
	case types.IsInteger(typ):
		return batch.Int, true
	case types.IsTextOnly(typ), types.IsTime(typ), typ.Type() == sqltypes.Enum:
		return batch.Text, true
	case types.IsText(typ):
		return batch.Blob, true
	}
	return 0, false
}

// FromStored returns the engine's value for an int64, a string or a []byte of a batch.
func (t *table) FromStored(ctx *sql.Context, column int, stored any) (any, error) {
	row, err := t.decode(ctx, t.selected[column:column+1], record{stored})
	if err != nil {
		return nil, err
	}
	return row[0], nil
}

// ScanBatches gives use all rows, on another goroutine while SQLite reads on. It
// returns rawsqlite.ErrOtherKind for a value that is not of its column's kind.
func (t *table) ScanBatches(ctx *sql.Context, columns []int, use func(*batch.Batch) error) error {
	if _, err := enter(ctx); err != nil {
		return err
	}
	names, kinds := make([]string, len(columns)), make([]batch.Kind, len(columns))
	for i, column := range columns {
		names[i] = quoteName(t.columns[t.selected[column]].name)
		kinds[i], _ = t.StoredKind(column)
	}
	query := fmt.Sprintf("SELECT %s(%s) FROM %s", rawsqlite.Collect, strings.Join(names, ", "), quoteName(t.name))
	r := startRelay(kinds, use)
	return r.finish(t.session.conn.with(query, func(statement *rawsqlite.Stmt) error {
		return statement.Scan(ctx, <-r.free, r.pass)
	}))
}

// A relay passes a few batches round between a scan and their user.
type relay struct {
	full, free chan *batch.Batch
	stopped    chan struct{}
	err        error // set before stopped is closed
}

func startRelay(kinds []batch.Kind, use func(*batch.Batch) error) *relay {
	const batches = 8
	r := &relay{full: make(chan *batch.Batch, batches), free: make(chan *batch.Batch, batches), stopped: make(chan struct{})}
	recycle := func(rows *batch.Batch) {
		rows.Rows = 0
		for i, kind := range kinds {
			rows.Columns[i].Reset(kind)
		}
		r.free <- rows
	}
	for range batches {
		recycle(&batch.Batch{Columns: make([]batch.Column, len(kinds))})
	}
	go func() {
		defer close(r.stopped)
		for rows := range r.full {
			if r.err = use(rows); r.err != nil {
				return
			}
			recycle(rows)
		}
	}()
	return r
}

func (r *relay) pass(rows *batch.Batch) (*batch.Batch, error) {
	r.full <- rows
	select {
	case next := <-r.free:
		return next, nil
	case <-r.stopped:
		return nil, r.err
	}
}

func (r *relay) finish(scanErr error) error {
	close(r.full)
	<-r.stopped
	if scanErr != nil {
		return scanErr
	}
	return r.err
}
