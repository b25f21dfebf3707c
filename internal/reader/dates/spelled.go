package dates

import (
	"errors"
	"time"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// A Stamp is a written time, before its column has said whether the day or the
// month comes first.
type Stamp struct {
	Micros int64
	// Other is the second reading: month first for eitherOrder, a number for compact.
	Other    int64
	Form     Form
	DateOnly bool
	Zoned    bool // it has its own offset
}

// Form says how a time was written.
type Form uint8

const (
	ISO            Form = iota
	Plain               // any other spelling with one reading
	OnlyDayFirst        // 20/03/2021
	OnlyMonthFirst      // 03/20/2021
	EitherOrder         // 01/02/2021; micros reads the day first
	Compact             // 20210320, which may be a date or a number
	Epoch
	Counter // a number too small to be a date
)

var (
	errNotATime    = errors.New("is not a time such as 2021-03-20 17:08, 20/03/2021 or an epoch number")
	errUnknownZone = errors.New("has a zone name that is not known or not unique; name the zone with --tz")
)

var (
	monthNames = []string{"january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november", "december"}
	dayNames   = []string{"sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"}
)

// written holds the parts of a time as they stand in the text.
type written struct {
	year, month, day             int
	hour, minute, second, micros int
	unordered                    bool // month and day may be swapped
	hasClock, hasOffset          bool
	offset                       int
	zoneName                     []byte
}

// parseSpelled reads the styles that people and spreadsheets write.
func parseSpelled(text []byte, zone *time.Location) (Stamp, error) {
	s := scanner{text: text}
	var w written
	if s.name(dayNames) >= 0 {
		s.take(',')
		s.spaces()
	}
	if !w.scanDate(&s) || !w.scanRest(&s) {
		return Stamp{}, errNotATime
	}
	result := Stamp{Form: Plain, DateOnly: !w.hasClock, Zoned: w.hasOffset}
	var ok bool
	result.Micros, ok = w.instant(zone)
	switch {
	case w.unordered && w.day != w.month:
		w.day, w.month = w.month, w.day
		swapped, swappedOK := w.instant(zone)
		result.Form = OnlyDayFirst
		if ok && swappedOK {
			result.Form, result.Other = EitherOrder, swapped
		} else if swappedOK {
			result.Form, result.Micros, ok = OnlyMonthFirst, swapped, true
		}
	case format.AllDigits(text):
		result.Form = Compact
	}
	if !ok && w.zoneName != nil {
		return Stamp{}, errUnknownZone
	} else if !ok {
		return Stamp{}, errNotATime
	}
	return result, nil
}

func (w *written) scanDate(s *scanner) bool {
	w.month = s.name(monthNames) + 1
	if w.month > 0 {
		return w.scanAfterMonthName(s)
	}
	start := s.at
	first, digits := s.number(4)
	switch {
	case digits == 4 && format.IsDigit(s.peek()): // 20210320
		w.year = first
		w.month, _ = s.number(2)
		w.day, _ = s.number(2)
		return s.at-start == 8 && first >= 1900 && first < 2100
	case digits == 4: // 2021/03/20, 2021-Mar-20
		separator, ok := dateSeparator(s)
		w.year = first
		w.month = s.name(monthNames) + 1
		if w.month == 0 {
			w.month, _ = s.number(2)
		}
		ok = ok && s.take(separator)
		w.day, _ = s.number(2)
		return ok
	case digits == 1 || digits == 2:
		w.day = first
		return w.scanAfterDay(s)
	}
	return false
}

func dateSeparator(s *scanner) (byte, bool) {
	c := s.peek()
	return c, (c == '-' || c == '/' || c == '.' || c == ' ') && s.take(c)
}

// scanAfterDay reads the rest of 20/03/2021, 20-Mar-21 or 20th of March, 2021.
func (w *written) scanAfterDay(s *scanner) bool {
	s.word("st", "nd", "rd", "th")
	separator, separated := dateSeparator(s)
	s.spaces()
	if s.word("of") >= 0 {
		s.spaces()
	}
	w.month = s.name(monthNames) + 1
	if w.month > 0 {
		s.take(',')
		dateSeparator(s)
		return w.scanYear(s)
	}
	w.unordered = true
	w.month, _ = s.number(2)
	if !separated || separator == ' ' || !s.take(separator) {
		return false
	}
	s.spaces()
	return w.scanYear(s)
}

// scanAfterMonthName reads the rest of March 20, 2021, or of Mar 20 00:22:00 UTC 2021.
func (w *written) scanAfterMonthName(s *scanner) bool {
	dateSeparator(s)
	s.spaces()
	w.day, _ = s.number(2)
	s.word("st", "nd", "rd", "th")
	if _, separated := dateSeparator(s); !separated && !s.take(',') {
		return false
	}
	s.spaces()
	if ahead := *s; ahead.at+2 < len(s.text) && (s.text[s.at+1] == ':' || s.text[s.at+2] == ':') {
		if !w.scanClock(s) {
			return false
		}
		w.scanZone(s)
		s.spaces()
	}
	return w.scanYear(s)
}

// scanYear takes two digits as 1969 to 2068, as POSIX does.
func (w *written) scanYear(s *scanner) bool {
	year, digits := s.number(4)
	w.year = year
	if digits == 2 {
		w.year = 1969 + (year+31)%100
	}
	return (digits == 2 || digits == 4) && !format.IsDigit(s.peek())
}

// scanRest reads the time of day and the zone, if they are there.
func (w *written) scanRest(s *scanner) bool {
	if !w.hasClock && !s.done() {
		switch {
		case format.IsDigit(s.peek()) && format.AllDigits(s.text): // 20210320002200
		case s.take('T'), s.take('t'), s.take(':'), s.take('_'):
		default:
			comma := s.take(',')
			if !s.spaces() && !comma {
				return false
			}
			if s.word("at") >= 0 {
				s.spaces()
			}
		}
		if !w.scanClock(s) {
			return false
		}
	}
	if !w.hasOffset && w.zoneName == nil {
		w.scanZone(s)
	}
	return s.done()
}

// scanClock reads 17:08, 5:08:30.25 PM, 17.08.30, 170830 or 5pm.
func (w *written) scanClock(s *scanner) bool {
	w.hasClock = true
	hour, digits := s.number(2)
	separator := s.peek()
	separated := separator == ':' || separator == '.'
	part := func() (value int, present bool) {
		ahead := *s
		if separated && !ahead.take(separator) {
			return 0, false
		}
		if value, digits := ahead.number(2); digits == 2 {
			*s = ahead
			return value, true
		}
		return 0, false
	}
	var hasMinute, hasSecond bool
	w.minute, hasMinute = part()
	if hasMinute {
		w.second, hasSecond = part()
	}
	if hasSecond && (s.take('.') || s.take(',')) {
		micros, digits := s.number(6)
		if digits == 0 {
			return false
		}
		for w.micros = micros; digits < 6; digits++ {
			w.micros *= 10
		}
		for format.IsDigit(s.peek()) {
			s.at++
		}
	}
	w.hour = hour
	if afternoon, ok := scanHalfOfDay(s); ok {
		w.hour = hour%12 + 12*afternoon
		return hour >= 1 && hour <= 12
	}
	return digits > 0 && hasMinute
}

// scanHalfOfDay returns 0 for AM or a.m., and 1 for PM or p.m.
func scanHalfOfDay(s *scanner) (int, bool) {
	ahead := *s
	ahead.spaces()
	half := ahead.word("am", "pm", "a", "p")
	if half < 0 || half >= 2 && (!ahead.take('.') || ahead.word("m") < 0) {
		return 0, false
	}
	ahead.take('.')
	*s = ahead
	return half % 2, true
}

// scanZone reads Z, +01:00, UTC, GMT+0100 (Central European Time), +0100 CET or CET.
func (w *written) scanZone(s *scanner) {
	ahead := *s
	ahead.spaces()
	universal := ahead.word("z", "utc", "gmt", "ut") >= 0
	w.offset, w.hasOffset = ahead.offset()
	w.hasOffset = w.hasOffset || universal
	if w.hasOffset {
		*s = ahead
		ahead.spaces()
	}
	if name := ahead.letters(); len(name) >= 3 && len(name) <= 5 && name[len(name)-1] <= 'Z' {
		*s = ahead
		if !w.hasOffset {
			w.zoneName = name
		}
	} else if w.hasOffset && len(name) == 0 && ahead.peek() == '(' && s.text[len(s.text)-1] == ')' {
		s.at = len(s.text)
	}
}

// instant reports false for a day, an hour or a zone name that does not exist.
func (w *written) instant(zone *time.Location) (int64, bool) {
	if w.month < 1 || w.month > 12 || w.day < 1 || w.hour > 23 || w.minute > 59 || w.second > 60 {
		return 0, false
	}
	wall := time.Date(w.year, time.Month(w.month), w.day, w.hour, w.minute, 0, 0, time.UTC)
	if wall.Day() != w.day {
		return 0, false
	}
	offset, ok := w.offset, w.zoneName == nil
	if !w.hasOffset && zone != nil {
		offset, ok = offsetAt(wall, zone, w.zoneName)
	}
	return (wall.Unix()+int64(w.second-offset))*1e6 + int64(w.micros), ok
}

// offsetAt finds a zone's offset for a reading of its clocks, given as if in UTC.
// An hour that the clocks repeat or skip takes the offset from before the change,
// unless the name, such as CET or CEST, says otherwise.
func offsetAt(wall time.Time, zone *time.Location, name []byte) (int, bool) {
	nameBefore, before := wall.Add(-24 * time.Hour).In(zone).Zone()
	nameAfter, after := wall.Add(24 * time.Hour).In(zone).Zone()
	if name != nil {
		if string(name) == nameBefore {
			return before, true
		}
		return after, string(name) == nameAfter
	}
	holds := func(offset int) bool {
		_, actual := wall.Add(-time.Duration(offset) * time.Second).In(zone).Zone()
		return actual == offset
	}
	if before != after && !holds(before) && holds(after) {
		return after, true
	}
	return before, true
}
