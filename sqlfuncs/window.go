package sqlfuncs

import (
	"fmt"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/sketch"
)

func init() {
	register(Function{
		name: "distinct_window", usage: "x, t [, eps [, options]]", minArgs: 2, maxArgs: 4, returns: TypeBlob,
		aggregate: func(cache *Cache) accumulator { return &windowBuilder{builder: builder{cache: cache}} },
	})
	register(Function{name: "distinct_add", usage: "s, x, t", minArgs: 3, maxArgs: 3, returns: TypeBlob, scalar: add})
}

// sizeCheckRows is how many rows pass between checks of a sketch's size.
const sizeCheckRows = 1 << 12

// rowClock reads the times of the rows that go into one sketch.
type rowClock struct {
	unit sketch.Unit
}

// read returns clock.Blank for a row to skip.
func (c *rowClock) read(t *Value) (int64, clock.Form, error) {
	micros, form, err := t.time("time", c.unit)
	if form == clock.Counter {
		c.unit = sketch.UnitCounter
	}
	return micros, form, err
}

type windowBuilder struct {
	builder
	sketch sketch.Window // nil until a row counts
	clock  rowClock
	rows   uint32
}

func (b *windowBuilder) step(args []Value) error {
	if err := b.agree(sketch.KindWindow, args[2:]); err != nil {
		return err
	}
	if b.sketch == nil {
		b.clock.unit = b.settings.spec.Params.Unit
	}
	return b.add(&args[0], &args[1])
}

func (b *windowBuilder) add(x, t *Value) error {
	if x.isNull() {
		return nil
	}
	at, form, err := b.clock.read(t)
	if err != nil || form == clock.Blank {
		return err
	}
	item, err := x.item()
	if err != nil {
		return err
	}
	if b.sketch == nil {
		s, err := b.settings.spec.New()
		if err != nil {
			return err
		}
		b.sketch = s.(sketch.Window)
	}
	b.sketch.Add(item, at)
	if b.rows++; b.rows%sizeCheckRows == 0 {
		return checkSize(b.sketch)
	}
	return nil
}

func (b *windowBuilder) result() (Value, error) {
	if b.sketch == nil {
		return Null(), nil
	}
	b.sketch.SetUnit(b.clock.unit)
	return encode(b.sketch)
}

func add(cache *Cache, args []Value) (Value, error) {
	x, t := &args[1], &args[2]
	b := windowBuilder{builder: builder{cache: cache}}
	if args[0].isNull() {
		if err := b.step(args[1:]); err != nil {
			return Value{}, err
		}
		return b.result()
	}
	s, err := args[0].decode()
	if err != nil {
		return Value{}, err
	}
	switch s := s.(type) {
	case sketch.Window:
		b.sketch, b.clock.unit = s, s.Params().Unit
		if err := b.add(x, t); err != nil {
			return Value{}, err
		}
		return b.result()
	case sketch.Updates:
		if err := update(s, x, t); err != nil {
			return Value{}, err
		}
		return encode(s)
	}
	return Value{}, fmt.Errorf("a %s sketch takes no single rows: build a sketch of the new rows and use distinct_union", s.Kind())
}

// update skips a row whose item or delta is NULL.
func update(s sketch.Updates, x, delta *Value) error {
	if x.isNull() || delta.isNull() {
		return nil
	}
	item, err := x.item()
	if err != nil {
		return err
	}
	n, err := delta.whole("delta")
	if err != nil {
		return err
	}
	return s.Update(item, n)
}
