package postgres

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/postgres/pgwire"
	"github.com/lastseen-sql/lastseen/sketch"
)

// atOrAfter returns a condition that every row at or after since meets, and
// that an index or a partition key on the column can serve. It may let in a few
// older rows, which merge without effect.
func atOrAfter(column pgwire.Column, unit sketch.Unit, since int64) string {
	name := pgwire.Quote(column.Name)
	if isTime(column.Kind) {
		switch {
		case time.UnixMicro(since).UTC().Year() < 1:
			return ""
		case column.Kind == pgwire.TimestampTZ:
			return fmt.Sprintf("%s >= timestamptz '%s'", name, clock.Format(since))
		}
		return fmt.Sprintf("%s >= timestamp '%s'", name, clock.FormatSQL(since))
	}
	from := func(unit sketch.Unit) string { return name + " >= " + numberBefore(since, unit, column.Kind) }
	switch {
	case unit != sketch.UnitBySize:
		return from(unit)
	case since <= 0:
		return from(sketch.UnitSeconds) + " OR " + name + " <= -100000000000"
	}
	// Each number is read by its own size, so one column may hold all four units.
	return fmt.Sprintf("%[2]s AND %[1]s < 100000000000 OR %[3]s AND %[1]s < 100000000000000 OR %[4]s AND %[1]s < 100000000000000000 OR %[5]s",
		name, from(sketch.UnitSeconds), from(sketch.UnitMillis), from(sketch.UnitMicros), from(sketch.UnitNanos))
}

// numberBefore returns a number a little below any that stands for since.
func numberBefore(since int64, unit sketch.Unit, kind pgwire.Kind) string {
	// The margin covers the rounding here, and of the column's values to a microsecond.
	x, precision := float64(since-1), 0x1p-50
	if kind == pgwire.Float32 {
		precision = 0x1p-23
	}
	switch unit {
	case sketch.UnitSeconds:
		x /= 1e6
	case sketch.UnitMillis:
		x /= 1e3
	case sketch.UnitNanos:
		x *= 1e3
	case sketch.UnitJulian:
		x = (x-1e3)/86_400e6 + 2440587.5
	}
	x -= math.Abs(x) * precision
	if unit != sketch.UnitJulian {
		// Compared with a fraction, an integer column would not use its index.
		x = math.Floor(x)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}
