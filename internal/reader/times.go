package reader

import (
	"fmt"
	"time"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/sketch"
)

// parseTime reads a date in any style, or a number as the SQL functions do.
func parseTime(text []byte, zone *time.Location, unit sketch.Unit) (stamp, error) {
	if !mayBeNumber(text) {
		return parseDate(text, zone)
	}
	micros, form, err := clock.FromText(text, unit)
	if unit == sketch.UnitBySize && mayBeCompact(text) || err != nil {
		if st, err := parseDate(text, zone); err == nil {
			if st.form == compact {
				st.other = micros
			}
			return st, nil
		}
	}
	switch {
	case form == clock.Epoch:
		return stamp{micros: micros, form: epoch}, err
	case form == clock.Counter && err == nil:
		return stamp{micros: micros, form: counter}, nil
	}
	return stamp{}, errNotATime
}

// mayBeNumber is a quick look that sends most dates past the number parser.
func mayBeNumber(text []byte) bool {
	return len(text) < len(isoDate) || text[4] != '-' && text[8] != 'T' && text[2] != '/' && isDigit(text[len(text)-1])
}

func mayBeCompact(text []byte) bool {
	return (len(text) == 8 || len(text) == 12 || len(text) == 14) && (text[0] == '2' || text[0] == '1' && text[1] == '9')
}

// parseDate reads any time but an epoch number. A nil zone is UTC.
func parseDate(text []byte, zone *time.Location) (stamp, error) {
	micros, zoned, ok := clock.ParseISO(text)
	if !ok {
		return parseSpelled(text, zone)
	}
	if !zoned && zone != nil {
		offset, _ := offsetAt(time.UnixMicro(micros), zone, nil)
		micros -= int64(offset) * clock.Second
	}
	return stamp{micros: micros, form: iso, zoned: zoned, dateOnly: len(text) == len(isoDate)}, nil
}

// Moment is a time from the command line.
type Moment struct {
	stamp stamp
	text  string
}

// ParseMoment reads a time in any of the styles of a file, by the same options.
func (o *Options) ParseMoment(text string, unit sketch.Unit) (Moment, error) {
	trimmed := trimBlank([]byte(text))
	st, err := parseTime(trimmed, o.zone, unit)
	if err == nil && st.form == eitherOrder && o.dates == "" {
		return Moment{}, fmt.Errorf("%s may have the day or the month first; write it as YYYY-MM-DD, or say which with --dates dmy|mdy", show(trimmed))
	} else if err == nil {
		st.micros, err = (&dateOrder{order: o.dates}).resolve(st)
	}
	if err != nil {
		return Moment{}, fmt.Errorf("%s %w", show(trimmed), err)
	}
	return Moment{st, show(trimmed)}, nil
}

// In returns the moment on the clock of the input that the report describes.
func (m Moment) In(input *Report) (micros int64, err error) {
	switch {
	case !input.Counters && m.stamp.form == counter && clock.LooksLikeDate(m.stamp.micros/clock.Second):
		return 0, fmt.Errorf("%s would be read as seconds after 1970; write a whole date, such as 2026-01-01", m.text)
	case !input.Counters || m.stamp.form == epoch || m.stamp.form == counter:
		return m.stamp.micros, nil
	case m.stamp.form == compact:
		return m.stamp.other, nil
	}
	return 0, fmt.Errorf("%s is a date, but the input has times that are numbers too small to be dates; give a number, or say what they mean with --options unit=s (or ms, us, ns, julian)", m.text)
}
