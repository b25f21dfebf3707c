package clock

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // so that zones work on a machine that has none
)

var (
	errZone    = errors.New("use a zone such as America/New_York, an offset such as +05:30, or UTC")
	offsetName = regexp.MustCompile(`^([+-])(\d\d?)(?::?([0-5]\d))?$`)
	zoneWord   = regexp.MustCompile(`[A-Za-z]+`)
)

// LoadZone finds a zone by its IANA name, an offset east of Greenwich such as
// +05:30, UTC or Local. Its error says what is accepted.
func LoadZone(name string) (*time.Location, error) {
	if parts := offsetName.FindStringSubmatch(name); parts != nil {
		return fixedZone(name, parts[1], parts[2], parts[3])
	}
	capitalised := zoneWord.ReplaceAllStringFunc(name, func(word string) string {
		return strings.ToUpper(word[:1]) + strings.ToLower(word[1:])
	})
	for _, spelling := range []string{name, capitalised, strings.ToUpper(name)} {
		zone, err := time.LoadLocation(spelling)
		if err == nil {
			return zone, nil
		}
	}
	return nil, errZone
}

func fixedZone(name, sign, hourDigits, minuteDigits string) (*time.Location, error) {
	hours, _ := strconv.Atoi(hourDigits)
	minutes, _ := strconv.Atoi(minuteDigits) // none are 0
	if hours > 23 {
		return nil, errZone
	}
	seconds := (hours*60 + minutes) * 60
	if sign == "-" {
		seconds = -seconds
	}
	return time.FixedZone(name, seconds), nil
}

// era is a stretch of time in which a zone's clocks do not change.
type era struct {
	start, end int64 // end is exclusive
	offset     int64 // local time less UTC
}

// never is beyond every time, and far from overflow.
const never = 1 << 62

// eraAt takes a nil zone for UTC.
func eraAt(at int64, zone *time.Location) era {
	e := era{start: -never, end: never}
	if zone == nil {
		return e
	}
	local := time.UnixMicro(at).In(zone)
	_, seconds := local.Zone()
	e.offset = int64(seconds) * Second
	start, end := local.ZoneBounds()
	if !start.IsZero() {
		e.start = min(start.UnixMicro(), at)
	}
	if !end.IsZero() {
		e.end = end.UnixMicro()
	}
	if e.end <= at {
		// Past its table of changes, the time package ends a leap year a day early.
		e.end = floorTo(at, DayLength) + DayLength
	}
	return e
}

// LocalDate returns the date that a zone has at an instant, as that date's midnight in UTC.
func LocalDate(at int64, zone *time.Location) int64 {
	return floorTo(at+eraAt(at, zone).offset, DayLength)
}

// FirstInstant returns when a zone's clocks first show wall or later, wall being
// their reading as if in UTC. For a date that is the start of its day, also
// where a change of the clocks skips or repeats midnight.
func FirstInstant(wall int64, zone *time.Location) int64 {
	from := wall - DayLength // no offset is as large
	for {
		e := eraAt(from, zone)
		if at := max(wall-e.offset, from); at < e.end {
			return at
		}
		from = e.end
	}
}

func floorTo(at, length int64) int64 {
	rest := at % length
	if rest < 0 {
		rest += length
	}
	return at - rest
}
