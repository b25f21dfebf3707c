package dates

import (
	"fmt"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// Order decides for a whole column whether the day or the month comes first.
type Order struct {
	Order string // dayFirst, monthFirst, or empty while that is open
	// witness describes the value that settled it. It is empty if --dates did.
	witness string
	// doubt describes the first value that reads both ways.
	doubt string
}

var orderWords = map[string]string{DayFirst: "the day first", MonthFirst: "the month first"}

// Observe takes what a value shows. A column with both orders is an error that
// --skip-bad does not pass over, since either half may be the bad one.
func (d *Order) Observe(st Stamp, text []byte, at format.Place) error {
	shown := DayFirst
	switch st.Form {
	case EitherOrder:
		if d.Order == "" && d.doubt == "" {
			d.doubt = fmt.Sprintf("%v: %s", at, format.Show(text))
		}
		return nil
	case OnlyMonthFirst:
		shown = MonthFirst
	case OnlyDayFirst:
	default:
		return nil
	}
	if d.Order == "" {
		d.Order, d.witness = shown, fmt.Sprintf("%s at %v", format.Show(text), at)
	} else if d.Order != shown && d.witness != "" {
		return fmt.Errorf("%v: %s has %s, but %s has %s; name the right order with --dates dmy|mdy",
			at, format.Show(text), orderWords[shown], d.witness, orderWords[d.Order])
	}
	return nil
}

// InDoubt reports whether some value cannot be read yet.
func (d *Order) InDoubt() bool { return d.Order == "" && d.doubt != "" }

// DoubtError names the first value that reads both ways.
func (d *Order) DoubtError(column string) error {
	return fmt.Errorf("%s may have the day or the month first, and nothing in column %q settles it; say which with --dates dmy|mdy", d.doubt, column)
}

// Resolve fails for a value that goes against --dates.
func (d *Order) Resolve(st Stamp) (int64, error) {
	switch {
	case st.Form == EitherOrder && d.Order == MonthFirst:
		return st.Other, nil
	case st.Form == OnlyDayFirst && d.Order == MonthFirst, st.Form == OnlyMonthFirst && d.Order == DayFirst:
		return 0, fmt.Errorf("is not a date with %s, as --dates %s says", orderWords[d.Order], d.Order)
	}
	return st.Micros, nil
}

// The orders that --dates names.
const (
	DayFirst   = "dmy"
	MonthFirst = "mdy"
)
