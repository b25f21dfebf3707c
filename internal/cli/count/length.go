package count

import (
	"regexp"
	"time"

	"github.com/lastseen-sql/lastseen/internal/clock"
)

// Length is a --last.
type Length struct {
	text  string
	total int64 // with 24 hours to a day
	days  int64 // how many whole days of it were written with d or w
}

var dayPart = regexp.MustCompile(`[\d.]+ ?[dDwW]`)

// ParseLength reads a duration, and remembers which part of it is days.
func ParseLength(text string) (Length, error) {
	total, err := clock.ParseDuration(text)
	if err != nil {
		return Length{}, err
	}
	var days time.Duration
	for _, part := range dayPart.FindAllString(text, -1) {
		length, _ := clock.ParseDuration(part) // only "0d" fails
		days += length
	}
	return Length{text, total.Microseconds(), days.Microseconds() / clock.DayLength}, nil
}

// before returns the start of the window that ends at end, with the days of a zone.
func (l Length) before(end int64, zone *time.Location) int64 {
	days := l.days * clock.DayLength
	rest := l.total - days
	if days == 0 {
		return end - rest
	}
	date := clock.LocalDate(end, zone)
	// A day may start at another time than midnight.
	if end == clock.FirstInstant(date, zone) {
		return clock.FirstInstant(dateAfter(end-1, zone)-days, zone) - rest
	}
	_, offset := time.UnixMicro(end).In(zone).Zone()
	return clock.FirstInstant(end+int64(offset)*clock.Second-days, zone) - rest
}

func dateAfter(at int64, zone *time.Location) int64 {
	return clock.LocalDate(at, zone) + clock.DayLength
}
