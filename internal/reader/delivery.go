package reader

import (
	"errors"
	"fmt"

	"github.com/lastseen-sql/lastseen/internal/reader/dates"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// delivery makes the decisions that belong to the whole time column, in the
// order of the input, and hands the events on.
type delivery struct {
	options *Options
	query   Query
	use     func(*Event) error
	report  Report

	// first is the form of the column's first time, which says what a number in it means.
	first   dates.Form
	started bool
	order   dates.Order
	// held keeps the rows from the first doubtful date until one settles the order.
	held spool

	// hadKeys is set once a file has had all the wanted columns.
	hadKeys    bool
	missingKey error
}

func (d *delivery) deliver(b *batch) error {
	d.report.hear(&b.Block)
	d.report.NoItem += b.noItem
	d.report.NoTime += b.noTime
	for i := range b.rows {
		r := &b.rows[i]
		var err error
		switch at := (format.Place{Source: b.Source, Line: r.line}); {
		case r.bad:
			err = d.report.reject(format.RowError{At: at, Cause: b.firstFault}, d.options.skipBad)
		case d.started && r.form == d.first && (r.form == dates.ISO || r.form == dates.Epoch) && d.held.rows == 0:
			d.report.Rows++
			err = d.use(&r.Event)
		default:
			err = d.consider(r, at)
		}
		if err != nil {
			return err
		}
	}
	if b.Source.Live && d.order.InDoubt() {
		return d.order.DoubtError(d.query.Time)
	}
	// A pipe has no end at which to report a misspelt key.
	if b.Last || b.Source.Live && d.report.Rows == 0 && d.report.NoItem+d.report.NoTime >= format.SampleRows {
		return d.checkKeys(b.Source)
	}
	return nil
}

// checkKeys lets one of several files lack a key, once another has had it.
func (d *delivery) checkKeys(s *format.Source) error {
	err := s.MissingKey()
	if err == nil && len(s.Columns) > 0 {
		d.hadKeys = true
	} else if d.missingKey == nil {
		d.missingKey = err
	}
	if s.Live && !d.hadKeys {
		return err
	}
	return nil
}

func (d *delivery) consider(r *row, at format.Place) error {
	if !d.started {
		d.first, d.started = r.form, true
	}
	if err := d.order.Observe(dates.Stamp{Form: r.form}, r.timeText, at); err != nil {
		return err
	}
	if d.order.InDoubt() {
		return d.hold(r, at)
	}
	if d.held.rows > 0 {
		if err := d.release(); err != nil {
			return err
		}
	}
	return d.emit(r, at)
}

func (d *delivery) emit(r *row, at format.Place) (err error) {
	numbers := d.first == dates.Epoch || d.first == dates.Counter
	switch {
	case r.form == dates.Compact && numbers:
		r.Time = r.other
	case r.form == dates.Counter && !numbers, r.form == dates.Epoch && d.first == dates.Compact:
		err = errNumberAmongDates
	default:
		r.Time, err = d.order.Resolve(dates.Stamp{Micros: r.Time, Other: r.other, Form: r.form})
	}
	if err != nil {
		return d.report.reject(format.RowError{At: at, Cause: badValue(d.query.Time, r.timeText, err)}, d.options.skipBad)
	}
	r.Counter = r.form == dates.Counter
	d.report.Counters = d.report.Counters || r.Counter
	d.report.Rows++
	return d.use(&r.Event)
}

var errNumberAmongDates = errors.New("is not a date, as the column's first value is")

func (d *delivery) hold(r *row, at format.Place) error {
	item := format.Field{Text: r.Item}
	if hashOf(item) != r.Hash {
		item.Kind = format.Blob
	}
	return d.held.add(at, []format.Field{item, {Text: r.timeText}, {Text: r.Group}})
}

func (d *delivery) release() error {
	defer d.held.close()
	var r row
	return d.held.replay(func(at format.Place, fields []format.Field) error {
		st, err := dates.ParseTime(fields[1].Text, d.options.zone, d.query.Unit)
		if err != nil {
			return err
		}
		r = row{
			Event: Event{Item: fields[0].Text, Hash: hashOf(fields[0]), Time: st.Micros, Group: fields[2].Text},
			other: st.Other, timeText: fields[1].Text, form: st.Form,
		}
		return d.emit(&r, at)
	})
}

func (d *delivery) finish(readErr error) error {
	switch {
	case readErr != nil:
		return readErr
	case d.order.InDoubt():
		return d.order.DoubtError(d.query.Time)
	case !d.hadKeys:
		return d.missingKey
	}
	return nil
}

func badValue(column string, text []byte, cause error) error {
	return fmt.Errorf("%s in column %q %w", format.Show(text), column, cause)
}
