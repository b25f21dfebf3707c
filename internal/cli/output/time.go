package output

import (
	"strconv"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Time is a time in UTC, or a plain number where the input's times are counters.
// sketch.AllTime is NULL.
func Time(at int64, counters bool) Value {
	switch {
	case at == sketch.AllTime:
		return Null()
	case counters:
		number, _ := strconv.ParseFloat(SpellTime(at, true), 64)
		return Float(number)
	}
	return Text(clock.Format(at))
}

// SpellTime is Time for a message.
func SpellTime(at int64, counters bool) string {
	if counters {
		text, _ := clock.FormatIn(at, sketch.UnitCounter)
		return text
	}
	return clock.Format(at)
}
