// Package dates reads times in the styles that people and programs write them.
package dates

import (
	"errors"
	"math"
	"strconv"
	"time"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
	"github.com/lastseen-sql/lastseen/sketch"
)

// A Stamp is a written time, before its column has said whether the day or the
// month comes first.
type Stamp struct {
	Micros int64
	// Other is the second reading: month first for EitherOrder, a number for Compact.
	Other     int64
	Form      Form
	DateOnly  bool
	Zoned     bool // it has its own offset
	ShortYear bool // of two digits
}

// Form says how a time was written.
type Form uint8

// The forms of a time.
const (
	ISO            Form = iota
	Plain               // any other spelling with one reading
	OnlyDayFirst        // 20/03/2021
	OnlyMonthFirst      // 03/20/2021
	EitherOrder         // 01/02/2021; Micros reads the day first
	Compact             // 20210320, which may be a date or a number
	Epoch
	Counter // a number too small to be a date
)

// Forms is a set of them.
type Forms uint8

// Has reports whether the set has a form.
func (s Forms) Has(form Form) bool { return s&(1<<form) != 0 }

// The errors complete the sentence "VALUE ...".
var (
	ErrNotATime    = errors.New("is not a time such as 2021-03-20 17:08, 20/03/2021 or an epoch number")
	errUnknownZone = errors.New("has a zone name that is not known or not unique; name the zone with --tz")
	errNotASerial  = errors.New("is not a spreadsheet's date, as --dates excel says it is")
)

// A Parser reads the times of a column. The zero value reads them in UTC, and
// numbers by their size. It is not safe for concurrent use.
type Parser struct {
	// Zone is that of times that have none, or nil.
	Zone *time.Location
	Unit sketch.Unit
	// Serial takes numbers as a spreadsheet's days.
	Serial bool

	offsets *dayOffsets
}

// Time reads a date in any style, or a number as the SQL functions do.
func (p *Parser) Time(text []byte) (Stamp, error) {
	if !mayBeNumber(text) {
		return p.Date(text)
	}
	micros, form, err := clock.FromText(text, p.Unit)
	if p.Unit == sketch.UnitBySize && MayBeCompact(text) || err != nil {
		if st, err := p.Date(text); err == nil {
			if st.Form == Compact {
				st.Other = micros
			}
			return st, nil
		}
	}
	switch {
	case form == clock.Date || form == clock.Blank:
		return Stamp{}, ErrNotATime
	case p.Serial:
		days, _ := strconv.ParseFloat(string(text), 64)
		return p.serial(days)
	}
	return fromNumber(micros, form, err)
}

func fromNumber(micros int64, form clock.Form, err error) (Stamp, error) {
	if form == clock.Counter {
		return Stamp{Micros: micros, Form: Counter}, err
	}
	return Stamp{Micros: micros, Form: Epoch}, err
}

// Int is Time for a whole number.
func (p *Parser) Int(n int64) (Stamp, error) {
	if p.Unit == sketch.UnitBySize && IntMayBeCompact(n) {
		var digits [20]byte
		return p.Time(strconv.AppendInt(digits[:0], n, 10))
	}
	if p.Serial {
		return p.serial(float64(n))
	}
	return fromNumber(clock.FromInt(n, p.Unit))
}

// Float is Time for any number.
func (p *Parser) Float(x float64) (Stamp, error) {
	switch {
	case x == math.Trunc(x) && math.Abs(x) <= 1<<53:
		return p.Int(int64(x))
	case p.Serial:
		return p.serial(x)
	}
	return fromNumber(clock.FromFloat(x, p.Unit))
}

// The numbers that spreadsheets give to the first days of two years.
const (
	SerialOf1970 = 25569
	SerialOf2100 = 73051
)

// IsRecentSerial reports whether a number would be a spreadsheet's date from 1970 to 2099.
func IsRecentSerial(days float64) bool { return days >= SerialOf1970 && days < SerialOf2100 }

// serial rounds to a millisecond, which is all that a spreadsheet keeps.
func (p *Parser) serial(days float64) (Stamp, error) {
	const falseLeapDay, year10000 = 60, 2958466
	switch {
	case !(days >= 1 && days < year10000) || math.Floor(days) == falseLeapDay:
		return Stamp{}, errNotASerial
	case days < falseLeapDay: // spreadsheets count a 29 February 1900
		days++
	}
	wall := int64(math.Round((days-SerialOf1970)*float64(clock.DayLength/1000))) * 1000
	return Stamp{Micros: p.FromWall(wall), Form: Plain, DateOnly: days == math.Trunc(days)}, nil
}

// mayBeNumber is a quick look that sends most dates past the number parser.
func mayBeNumber(text []byte) bool {
	return len(text) < len(time.DateOnly) || text[4] != '-' && text[8] != 'T' && text[2] != '/' && (text[2] != text[5] || format.IsDigit(text[2])) && format.IsDigit(text[len(text)-1])
}

// MayBeCompact is a quick look for 20210320, 202103200022 and 20210320002201.
func MayBeCompact(text []byte) bool {
	return (len(text) == 8 || len(text) == 12 || len(text) == 14) && (text[0] == '2' && text[1] == '0' || text[0] == '1' && text[1] == '9')
}

// IntMayBeCompact is MayBeCompact for a number.
func IntMayBeCompact(n int64) bool {
	return n >= 19e6 && n < 21e6 || n >= 19e10 && n < 21e10 || n >= 19e12 && n < 21e12
}

// Date reads any time but a number.
func (p *Parser) Date(text []byte) (Stamp, error) {
	micros, zoned, ok := clock.ParseISO(text)
	if !ok {
		return p.spelled(text)
	}
	if !zoned {
		micros = p.FromWall(micros)
	}
	return Stamp{Micros: micros, Form: ISO, Zoned: zoned, DateOnly: len(text) == len(time.DateOnly)}, nil
}
