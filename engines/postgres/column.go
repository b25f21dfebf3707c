package postgres

import (
	"database/sql/driver"
	"fmt"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

// Column scans from and binds to a sketch column, in pgx and in database/sql
// with any driver. The zero value is NULL. A scanned sketch belongs to the
// caller and shares no memory with the driver. Like its sketch, a Column is
// not safe for concurrent use, not even for binding.
type Column struct {
	Sketch sketch.Sketch // nil for NULL
}

// Scan implements [database/sql.Scanner]. After an error the column is as it was.
func (c *Column) Scan(src any) error {
	switch src := src.(type) {
	case nil:
		c.Sketch = nil
		return nil
	case []byte:
		decoded, err := sketchcodec.Decode(src)
		if err == nil {
			c.Sketch = decoded
		}
		return err
	}
	return fmt.Errorf("a sketch is stored as bytea or BLOB, and this column holds a %T", src)
}

// Value implements [driver.Valuer].
func (c Column) Value() (driver.Value, error) {
	if c.Sketch == nil {
		return nil, nil
	}
	return sketchcodec.Encode(c.Sketch)
}

// Count estimates the distinct items at or after since, in microseconds or
// [sketch.AllTime]. NULL is the empty set.
func (c Column) Count(since int64) (sketch.Estimate, error) {
	switch s := c.Sketch.(type) {
	case nil:
		return sketch.Estimate{}, nil
	case sketch.Timed:
		return s.Count(since)
	}
	return sketch.Estimate{}, fmt.Errorf("a sketch of kind %s has no times: use the methods of its own type", c.Sketch.Kind())
}
