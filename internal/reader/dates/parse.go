// Package dates reads times in the styles that people and programs write them.
package dates

import (
	"time"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
	"github.com/lastseen-sql/lastseen/sketch"
)

// ParseTime reads a date in any style, or a number as the SQL functions do.
func ParseTime(text []byte, zone *time.Location, unit sketch.Unit) (Stamp, error) {
	if !mayBeNumber(text) {
		return ParseDate(text, zone)
	}
	micros, form, err := clock.FromText(text, unit)
	if unit == sketch.UnitBySize && mayBeCompact(text) || err != nil {
		if st, err := ParseDate(text, zone); err == nil {
			if st.Form == Compact {
				st.Other = micros
			}
			return st, nil
		}
	}
	switch {
	case form == clock.Epoch:
		return Stamp{Micros: micros, Form: Epoch}, err
	case form == clock.Counter && err == nil:
		return Stamp{Micros: micros, Form: Counter}, nil
	}
	return Stamp{}, errNotATime
}

// mayBeNumber is a quick look that sends most dates past the number parser.
func mayBeNumber(text []byte) bool {
	return len(text) < len(isoDate) || text[4] != '-' && text[8] != 'T' && text[2] != '/' && format.IsDigit(text[len(text)-1])
}

func mayBeCompact(text []byte) bool {
	return (len(text) == 8 || len(text) == 12 || len(text) == 14) && (text[0] == '2' || text[0] == '1' && text[1] == '9')
}

// ParseDate reads any time but an epoch number. A nil zone is UTC.
func ParseDate(text []byte, zone *time.Location) (Stamp, error) {
	micros, zoned, ok := clock.ParseISO(text)
	if !ok {
		return parseSpelled(text, zone)
	}
	if !zoned && zone != nil {
		offset, _ := offsetAt(time.UnixMicro(micros), zone, nil)
		micros -= int64(offset) * clock.Second
	}
	return Stamp{Micros: micros, Form: ISO, Zoned: zoned, DateOnly: len(text) == len(isoDate)}, nil
}

const isoDate = "2006-01-02"

// ParseOffset reads a whole text such as +05:30, as seconds east of UTC.
func ParseOffset(text string) (seconds int, ok bool) {
	s := scanner{text: []byte(text)}
	seconds, ok = s.offset()
	return seconds, ok && s.done()
}
