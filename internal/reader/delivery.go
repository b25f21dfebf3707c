package reader

import "errors"

// delivery makes the decisions that belong to the whole time column, in the
// order of the input, and hands the events on.
type delivery struct {
	options *Options
	query   Query
	use     func(*Event) error
	report  Report

	// first is the form of the column's first time, which says what a number in it means.
	first   stampForm
	started bool
	order   dateOrder
	// held keeps the rows from the first doubtful date until one settles the order.
	held spool

	// hadKeys is set once a file has had all the wanted columns.
	hadKeys    bool
	missingKey error
}

func (d *delivery) deliver(b *batch) error {
	d.report.hear(&b.block)
	d.report.NoItem += b.noItem
	d.report.NoTime += b.noTime
	for i := range b.rows {
		r := &b.rows[i]
		var err error
		switch at := (place{b.source, r.line}); {
		case r.bad:
			err = d.report.reject(rowError{at, b.firstFault}, d.options.skipBad)
		case d.started && r.form == d.first && (r.form == iso || r.form == epoch) && d.held.rows == 0:
			d.report.Rows++
			err = d.use(&r.Event)
		default:
			err = d.consider(r, at)
		}
		if err != nil {
			return err
		}
	}
	if b.source.live && d.order.inDoubt() {
		return d.order.doubtError(d.query.Time)
	}
	// A pipe has no end at which to report a misspelt key.
	if b.last || b.source.live && d.report.Rows == 0 && d.report.NoItem+d.report.NoTime >= sampleRows {
		return d.checkKeys(b.source)
	}
	return nil
}

// checkKeys lets one of several files lack a key, once another has had it.
func (d *delivery) checkKeys(s *source) error {
	err := s.missingKey()
	if err == nil && len(s.columns) > 0 {
		d.hadKeys = true
	} else if d.missingKey == nil {
		d.missingKey = err
	}
	if s.live && !d.hadKeys {
		return err
	}
	return nil
}

func (d *delivery) consider(r *row, at place) error {
	if !d.started {
		d.first, d.started = r.form, true
	}
	if err := d.order.observe(stamp{form: r.form}, r.timeText, at); err != nil {
		return err
	}
	if d.order.inDoubt() {
		return d.hold(r, at)
	}
	if d.held.rows > 0 {
		if err := d.release(); err != nil {
			return err
		}
	}
	return d.emit(r, at)
}

func (d *delivery) emit(r *row, at place) (err error) {
	numbers := d.first == epoch || d.first == counter
	switch {
	case r.form == compact && numbers:
		r.Time = r.other
	case r.form == counter && !numbers, r.form == epoch && d.first == compact:
		err = errNumberAmongDates
	default:
		r.Time, err = d.order.resolve(stamp{micros: r.Time, other: r.other, form: r.form})
	}
	if err != nil {
		return d.report.reject(rowError{at, badValue(d.query.Time, r.timeText, err)}, d.options.skipBad)
	}
	r.Counter = r.form == counter
	d.report.Counters = d.report.Counters || r.Counter
	d.report.Rows++
	return d.use(&r.Event)
}

var errNumberAmongDates = errors.New("is not a date, as the column's first value is")

func (d *delivery) hold(r *row, at place) error {
	item := field{text: r.Item}
	if item.hash() != r.Hash {
		item.kind = blob
	}
	return d.held.add(at, []field{item, {text: r.timeText}, {text: r.Group}})
}

func (d *delivery) release() error {
	defer d.held.close()
	var r row
	return d.held.replay(func(at place, fields []field) error {
		st, err := parseTime(fields[1].text, d.options.zone, d.query.Unit)
		if err != nil {
			return err
		}
		r = row{
			Event: Event{Item: fields[0].text, Hash: fields[0].hash(), Time: st.micros, Group: fields[2].text},
			other: st.other, timeText: fields[1].text, form: st.form,
		}
		return d.emit(&r, at)
	})
}

func (d *delivery) finish(readErr error) error {
	switch {
	case readErr != nil:
		return readErr
	case d.order.inDoubt():
		return d.order.doubtError(d.query.Time)
	case !d.hadKeys:
		return d.missingKey
	}
	return nil
}
