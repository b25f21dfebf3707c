package sqlfuncs

import (
	"fmt"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
)

// sizeCheckRows is how many rows pass between checks of a sketch's size.
const sizeCheckRows = 1 << 12

type windowBuilder struct {
	builder
	sketch sketch.Window // nil until a row counts
	clock  rowClock
	rows   uint32
	// common is sketch, if that has the default method, which cannot outgrow its
	// limit; and args is the number of arguments that its rows have.
	common *pcsa.Sketch
	args   int
	minute clock.MinuteCache
	_      [40]byte // to whole cache lines: see matrix.Store
}

func newWindowBuilder(cache *Cache) accumulator {
	return &windowBuilder{builder: builder{cache: cache}}
}

// addCommonRow adds a row that changes nothing but the sketch, and otherwise
// reports false.
func (b *windowBuilder) addCommonRow(args []Value) bool {
	if b.common == nil || len(args) != b.args || len(args) > 2 && !b.settings.spelledAs(args[2:]) {
		return false
	}
	x, t := &args[0], &args[1]
	var at int64
	ok := false
	switch t.kind {
	case TypeInt:
		at, ok = b.clock.readInt(t.number)
	case TypeText:
		at, ok = b.minute.Parse(t.data)
	}
	switch {
	case ok && x.kind == TypeInt:
		b.common.Add(sketch.HashInt(x.number), at)
	case ok && x.kind == TypeText:
		b.common.Add(sketch.HashText(x.data), at)
	default:
		return false
	}
	return true
}

// addInts is addCommonRow for two integers.
func (b *windowBuilder) addInts(x, t int64) bool {
	if b.common == nil {
		return false
	}
	at, ok := t*clock.Second, b.clock.unit == sketch.UnitBySize && clock.IsSeconds(t)
	if !ok {
		if at, ok = b.clock.readInt(t); !ok {
			return false
		}
	}
	b.common.Add(sketch.HashInt(x), at)
	return true
}

func (b *windowBuilder) step(args []Value) error {
	if err := b.agree(sketch.KindWindow, args[2:]); err != nil {
		return err
	}
	if b.sketch == nil {
		b.clock.unit = b.settings.spec.Params.Unit
	}
	err := b.add(&args[0], &args[1])
	b.common, _ = b.sketch.(*pcsa.Sketch)
	b.args = len(args)
	return err
}

func (b *windowBuilder) add(x, t *Value) error {
	item, at, counts, err := b.clock.readRow(x, t)
	if !counts {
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
	b.rows++
	if b.rows%sizeCheckRows == 0 {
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
