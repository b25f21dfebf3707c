package reader

import "fmt"

// dateOrder decides for a whole column whether the day or the month comes first.
type dateOrder struct {
	order string // dayFirst, monthFirst, or empty while that is open
	// witness describes the value that settled it. It is empty if --dates did.
	witness string
	// doubt describes the first value that reads both ways.
	doubt string
}

var orderWords = map[string]string{dayFirst: "the day first", monthFirst: "the month first"}

// observe takes what a value shows. A column with both orders is an error that
// --skip-bad does not pass over, since either half may be the bad one.
func (d *dateOrder) observe(st stamp, text []byte, at place) error {
	shown := dayFirst
	switch st.form {
	case eitherOrder:
		if d.order == "" && d.doubt == "" {
			d.doubt = fmt.Sprintf("%v: %s", at, show(text))
		}
		return nil
	case onlyMonthFirst:
		shown = monthFirst
	case onlyDayFirst:
	default:
		return nil
	}
	if d.order == "" {
		d.order, d.witness = shown, fmt.Sprintf("%s at %v", show(text), at)
	} else if d.order != shown && d.witness != "" {
		return fmt.Errorf("%v: %s has %s, but %s has %s; name the right order with --dates dmy|mdy",
			at, show(text), orderWords[shown], d.witness, orderWords[d.order])
	}
	return nil
}

// inDoubt reports whether some value cannot be read yet.
func (d *dateOrder) inDoubt() bool { return d.order == "" && d.doubt != "" }

func (d *dateOrder) doubtError(column string) error {
	return fmt.Errorf("%s may have the day or the month first, and nothing in column %q settles it; say which with --dates dmy|mdy", d.doubt, column)
}

// resolve fails for a value that goes against --dates.
func (d *dateOrder) resolve(st stamp) (int64, error) {
	switch {
	case st.form == eitherOrder && d.order == monthFirst:
		return st.other, nil
	case st.form == onlyDayFirst && d.order == monthFirst, st.form == onlyMonthFirst && d.order == dayFirst:
		return 0, fmt.Errorf("is not a date with %s, as --dates %s says", orderWords[d.order], d.order)
	}
	return st.micros, nil
}

func badValue(column string, text []byte, cause error) error {
	return fmt.Errorf("%s in column %q %w", show(text), column, cause)
}
