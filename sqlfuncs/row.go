package sqlfuncs

import (
	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/sketch"
)

// rowClock reads the times of the rows that go into one sketch.
type rowClock struct {
	unit sketch.Unit
}

// readRow reads the item and the time that every timed sketch takes. A row does
// not count if either is missing or bad.
func (c *rowClock) readRow(x, t *Value) (item sketch.Hash, at int64, counts bool, err error) {
	if x.isNull() {
		return item, 0, false, nil
	}
	at, form, err := c.read(t)
	if err != nil || form == clock.Blank {
		return item, 0, false, err
	}
	item, err = x.item()
	return item, at, err == nil, err
}

// read returns clock.Blank for a row to skip.
func (c *rowClock) read(t *Value) (int64, clock.Form, error) {
	micros, form, err := t.time("time", c.unit)
	if form == clock.Counter {
		c.unit = sketch.UnitCounter
	}
	return micros, form, err
}

// readInt reports false for a time that read has to see: a bad one, or the first counter.
func (c *rowClock) readInt(t int64) (micros int64, ok bool) {
	micros, form, err := clock.FromInt(t, c.unit)
	return micros, err == nil && (form == clock.Epoch || c.unit == sketch.UnitCounter)
}
