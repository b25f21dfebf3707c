package sqlfuncs

import "github.com/lastseen-sql/lastseen/sketch"

// updatesBuilder gives an empty sketch, and not NULL, for rows that cancel out.
// A trigger goes on from that, whereas distinct_add on NULL starts a window sketch.
type updatesBuilder struct {
	builder
	sketch sketch.Updates // nil until a row counts
	rows   uint32
}

func newUpdatesBuilder(cache *Cache) accumulator {
	return &updatesBuilder{builder: builder{cache: cache}}
}

func (b *updatesBuilder) step(args []Value) error {
	x, delta := &args[0], &args[1]
	err := b.agree(sketch.KindUpdates, args[2:])
	if err != nil || x.isNull() || delta.isNull() {
		return err
	}
	if b.sketch == nil {
		s, err := b.settings.spec.New()
		if err != nil {
			return err
		}
		b.sketch = s.(sketch.Updates)
	}
	if err := update(b.sketch, x, delta); err != nil {
		return err
	}
	b.rows++
	if b.rows%sizeCheckRows == 0 {
		return checkSize(b.sketch)
	}
	return nil
}

func (b *updatesBuilder) result() (Value, error) { return encode(b.sketch) }
