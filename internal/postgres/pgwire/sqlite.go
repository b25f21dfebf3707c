package pgwire

import (
	"bytes"
	"math"
	"time"

	"github.com/lastseen-sql/lastseen/internal/clock"
)

// SQLiteType is the declared type under which SQLite keeps the column's values
// unchanged. A numeric with more digits than a float holds has to be text.
func (c Column) SQLiteType() string {
	switch c.Kind {
	case Int16, Int32, Int64:
		return "INTEGER"
	case Bool:
		return "BOOLEAN"
	case Float32, Float64:
		return "REAL"
	case Bytes:
		return "BLOB"
	case Date:
		return "DATE"
	case Timestamp, TimestampTZ:
		return "DATETIME"
	case Numeric:
		if c.Digits > 0 && c.Scale == 0 && c.Digits <= 18 {
			return "INTEGER"
		}
		if c.Digits > 0 && c.Scale > 0 && c.Digits <= 15 {
			return "REAL"
		}
	}
	return "TEXT"
}

// SQLiteTime writes a time in UTC as SQLite's date and datetime functions do,
// so that it compares with their results.
func (c Column) SQLiteTime(t time.Time) string {
	if c.Kind == Date {
		return t.UTC().Format(time.DateOnly)
	}
	return clock.FormatSQL(t.UnixMicro())
}

// SQLiteValue turns a field into a value to bind in a column of SQLiteType.
// What SQLite has no value for becomes the word that Postgres has for it.
func (c Column) SQLiteValue(field []byte) any {
	if field == nil {
		return nil
	}
	switch c.Kind {
	case Int16, Int32, Int64, Bool:
		return Int(field)
	case Float32, Float64:
		if x := Float(field); !math.IsNaN(x) {
			return x
		}
		return "NaN"
	case Bytes:
		return bytes.Clone(field)
	case Date, Timestamp, TimestampTZ:
		switch micros := Micros(field); micros {
		case Infinity:
			return "infinity"
		case NegativeInfinity:
			return "-infinity"
		default:
			return c.SQLiteTime(time.UnixMicro(micros))
		}
	}
	return string(c.Kind.Text(field, new([]byte)))
}
