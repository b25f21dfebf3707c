package shell

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/lastseen-sql/lastseen/internal/cli/output"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

// query runs one statement and prints its rows.
func (s *Session) query(ctx context.Context, text string) (err error) {
	if text, err = s.prepare(ctx, text); err != nil {
		return err
	}
	defer s.interruptWhenDone(ctx)()
	rows, err := s.conn.QueryContext(ctx, text)
	if err != nil {
		return err
	}
	defer rows.Close()
	columns, err := rows.ColumnTypes()
	if err != nil || len(columns) == 0 {
		return errors.Join(err, rows.Close(), rows.Err())
	}
	names := make([]string, len(columns))
	values, targets, cells := make([]any, len(columns)), make([]any, len(columns)), make([]output.Value, len(columns))
	for i, column := range columns {
		names[i], targets[i] = column.Name(), &values[i]
	}
	if s.printed && s.Format == output.Table {
		fmt.Fprintln(s.Stdout)
	}
	s.printed = true
	out := output.New(s.Stdout, s.Format, names)
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		for i, value := range values {
			cells[i] = s.cell(value, columns[i])
		}
		if err := out.Row(cells...); err != nil {
			return err
		}
	}
	if err := rows.Err(); err != nil {
		return err
	}
	return out.Close()
}

func (s *Session) cell(value any, column *sql.ColumnType) output.Value {
	switch v := value.(type) {
	case int64:
		return output.Int(v)
	case float64:
		return output.Float(v)
	case string:
		return output.Text(v)
	case []byte:
		if s.Format == output.Table {
			return output.Text(describeBlob(v))
		}
		return output.Blob(v)
	case time.Time: // the driver parses text in columns declared DATE, DATETIME or TIMESTAMP
		layout := "2006-01-02 15:04:05.999999999"
		if _, offset := v.Zone(); offset != 0 {
			layout += "-07:00"
		} else if column.DatabaseTypeName() == "DATE" && v.Equal(v.Truncate(24*time.Hour)) {
			layout = time.DateOnly
		}
		return output.Text(v.Format(layout))
	}
	return output.Null()
}

// describeBlob sums up a sketch, and shows the start of any other blob.
func describeBlob(blob []byte) string {
	decoded, err := sketchcodec.Decode(blob)
	if err != nil {
		const shown = 24
		if len(blob) > shown {
			return fmt.Sprintf("x'%x...' (%d bytes)", blob[:shown], len(blob))
		}
		return fmt.Sprintf("x'%x'", blob)
	}
	var estimate sketch.Estimate
	switch counter := decoded.(type) {
	case sketch.Timed:
		estimate, err = counter.Count(sketch.AllTime)
	case interface {
		Count() (sketch.Estimate, error)
	}:
		estimate, err = counter.Count()
	default:
		err = errors.ErrUnsupported
	}
	count := ""
	if err == nil && estimate.Lower == estimate.Upper {
		count = fmt.Sprintf(", %d distinct", estimate.Count)
	} else if err == nil {
		count = fmt.Sprintf(", ~%d distinct", estimate.Count)
	}
	return fmt.Sprintf("<%s sketch: %s%s, %d bytes>", decoded.Kind(), decoded.Method(), count, len(blob))
}
