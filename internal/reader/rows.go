package reader

import (
	"bytes"
	"context"
	"database/sql/driver"
	"errors"
	"io"

	"github.com/lastseen-sql/lastseen/internal/batch"
	"github.com/lastseen-sql/lastseen/internal/clock"
)

// ReadTable is OpenTable with every column used.
func ReadTable(ctx context.Context, paths []string, options *Options, keepText []string) (*Table, error) {
	return OpenTable(ctx, paths, options, TableRequest{KeepText: keepText})
}

// Each calls use with every row, as nil, int64, float64, string and []byte.
func (t *Table) Each(use func([]driver.Value) error) error {
	columns, values := make([]int, len(t.Columns)), make([]driver.Value, len(t.Columns))
	for i := range columns {
		columns[i] = i
	}
	cursor := t.Scan(context.Background(), columns)
	defer cursor.Close()
	for {
		b, err := cursor.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		for row := 0; err == nil && row < b.Rows; row++ {
			for i := range values {
				values[i] = valueAt(&b.Columns[i], row)
			}
			err = use(values)
		}
		if err != nil {
			return err
		}
	}
}

func valueAt(c *batch.Column, row int) driver.Value {
	switch {
	case c.IsNull(row):
		return nil
	case c.Kind == batch.Int:
		return c.Int(row)
	case c.Kind == batch.Float:
		return c.Float(row)
	case c.Kind == batch.Blob:
		return bytes.Clone(c.Bytes(row))
	case c.Kind == batch.Time:
		return clock.FormatSQL(c.Int(row))
	}
	return string(c.AppendText(nil, row))
}
