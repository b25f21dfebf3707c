package reader

import (
	"bytes"
	"database/sql/driver"
	"fmt"
	"regexp"
	"strconv"
	"time"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/reader/dates"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// shapeSet has a bit for each numberShape that was seen.
type shapeSet uint8

func (s shapeSet) has(shape numberShape) bool { return s&(1<<shape) != 0 }

// sqlType is TEXT unless every value was a number, and one type holds them all exactly.
func (s shapeSet) sqlType() string {
	switch {
	case s == 0 || s.has(notANumber) || s.has(fraction) && s.has(largeInteger):
		return "TEXT"
	case s.has(fraction):
		return "REAL"
	}
	return "INTEGER"
}

// A typeGuess watches the values of a column, and then converts them.
type typeGuess struct {
	name     string
	options  *Options
	keepText bool

	values  int64
	hasBlob bool
	// Numbers are tried both ways: as 1234.5, and as 1.234,5 where the file allows.
	withPoint, withComma shapeSet
	sureComma            bool   // some comma cannot be marking thousands
	doubtfulComma        string // the first that can
	numbers              int64
	firstText            string // where the column stopped being numbers
	firstIsAmount        bool

	dates, compactDates int64
	// respell is set if the SQL functions would not read some date as it is meant.
	respell, hasClock bool
	order             dates.Order
	mixedOrder        error

	sqlType             string
	asTime, commaNumber bool
}

func newTypeGuess(name string, options *Options, keepText bool) *typeGuess {
	return &typeGuess{name: name, options: options, keepText: keepText, order: dates.Order{Order: options.dates}}
}

func (g *typeGuess) observe(f format.Field, at format.Place, scratch *format.Arena) {
	g.values++
	g.hasBlob = g.hasBlob || f.Kind == format.Blob
	if g.keepText {
		return
	}
	// Stop trying once the column is plainly something else.
	const patience = 1000
	if g.values-4*g.numbers < patience || !g.withComma.has(notANumber) {
		g.observeNumber(f, at, scratch)
	}
	if g.values-2*(g.dates+g.compactDates) < patience {
		g.observeDate(trimBlank(f.Text), at)
	}
}

func (g *typeGuess) observeNumber(f format.Field, at format.Place, scratch *format.Arena) {
	shape := notANumber
	if f.Kind == format.Untyped || f.Kind == format.Number {
		shape = shapeOf(f.Text)
	}
	if f.Kind == format.Number && shape == notANumber {
		shape = fraction
	}
	g.withPoint |= 1 << shape
	isNumber := shape != notANumber
	if at.Source.CommaDecimals && shape != smallInteger {
		shape = shapeOf(fromCommaStyle(f.Text, scratch))
		if bytes.IndexByte(f.Text, ',') >= 0 && shape != notANumber {
			g.sureComma = g.sureComma || isDecimalComma(at.Source, f.Text)
			if g.doubtfulComma == "" {
				g.doubtfulComma = fmt.Sprintf("%v: %s", at, format.Show(f.Text))
			}
		}
	}
	g.withComma |= 1 << shape
	if isNumber || shape != notANumber {
		g.numbers++
	} else if g.firstText == "" && f.Kind == format.Untyped {
		g.firstText, g.firstIsAmount = fmt.Sprintf("%s at %v", format.Show(f.Text), at), amount.Match(f.Text)
	}
}

// amount matches $12.50, 12 % and 1,234.5.
var amount = regexp.MustCompile(`^-?(\p{Sc} ?-?[\d.,]+|[\d.,]+ ?[\p{Sc}%]|\d{1,3}(,\d{3})+(\.\d+)?)$`)

// remark warns of a column that looks numeric and is text, on which sum and max
// would give wrong answers without complaint.
func (g *typeGuess) remark() string {
	if g.sqlType != "TEXT" || g.asTime || g.firstText == "" || 4*g.numbers < g.values && !g.firstIsAmount {
		return ""
	}
	return fmt.Sprintf("column %q is text, because %s is not a plain number", g.name, g.firstText)
}

func (g *typeGuess) observeDate(text []byte, at format.Place) {
	st, err := dates.ParseDate(text, g.options.zone)
	switch {
	case err != nil || looksLikeVersion(text):
		return
	case st.Form == dates.Compact:
		g.compactDates++
	default:
		g.dates++
	}
	g.respell = g.respell || st.Form != dates.ISO || g.options.zone != nil && !st.Zoned
	g.hasClock = g.hasClock || !st.DateOnly || g.options.zone != nil
	if err := g.order.Observe(st, text, at); g.mixedOrder == nil {
		g.mixedOrder = err
	}
}

// looksLikeVersion keeps 3.11.12 from being a date, as 03.11.12 is.
func looksLikeVersion(text []byte) bool {
	return len(text) < len("03.11.12") && bytes.IndexByte(text, '.') >= 0
}

// decide returns the column's SQL type.
func (g *typeGuess) decide() (string, error) {
	g.sqlType = g.withPoint.sqlType()
	commaForced := g.options.settings.Decimal == format.DecimalComma
	switch {
	case g.hasBlob:
		g.sqlType = "BLOB"
	case g.respell && (2*g.dates > g.values || g.compactDates == g.values):
		g.sqlType, g.asTime = "TEXT", true
		if g.mixedOrder != nil {
			return "", g.mixedOrder
		} else if g.order.InDoubt() {
			return "", g.order.DoubtError(g.name)
		}
	case g.withComma.sqlType() != "TEXT" && (g.sqlType == "TEXT" || commaForced):
		if g.doubtfulComma == "" && !commaForced {
			break // only spaces between digits, as in telephone numbers
		} else if !g.sureComma && !commaForced {
			return "", fmt.Errorf("%s in column %q may have a decimal comma or one between thousands; say which mark decimals have with --decimal comma|point", g.doubtfulComma, g.name)
		}
		g.sqlType, g.commaNumber = g.withComma.sqlType(), true
	}
	return g.sqlType, nil
}

func (g *typeGuess) convert(f format.Field, from *format.Source, scratch *format.Arena) (driver.Value, error) {
	text := f.Text
	if g.commaNumber && from.CommaDecimals {
		text = fromCommaStyle(text, scratch)
	}
	switch {
	case g.asTime:
		return g.convertDate(trimBlank(text))
	case g.sqlType == "INTEGER":
		return strconv.ParseInt(string(text), 10, 64)
	case g.sqlType == "REAL":
		return strconv.ParseFloat(string(text), 64)
	case g.sqlType == "BLOB":
		return bytes.Clone(text), nil
	}
	return string(text), nil
}

func (g *typeGuess) convertDate(text []byte) (driver.Value, error) {
	if len(text) == 0 {
		return nil, nil
	}
	st, err := dates.ParseDate(text, g.options.zone)
	if err == nil {
		st.Micros, err = g.order.Resolve(st)
	}
	if err != nil {
		return nil, fmt.Errorf("%w; --text %q keeps the column as it is written", badValue(g.name, text, err), g.name)
	}
	if g.hasClock {
		// As SQLite's own date functions write it, so that the two compare.
		return clock.FormatSQL(st.Micros), nil
	}
	return time.UnixMicro(st.Micros).UTC().Format(time.DateOnly), nil
}
