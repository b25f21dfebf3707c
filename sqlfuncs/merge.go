package sqlfuncs

import "github.com/lastseen-sql/lastseen/sketch"

func init() {
	register(Function{
		name: "distinct_merge", usage: "s", minArgs: 1, maxArgs: 1, returns: TypeBlob,
		aggregate: func(*Cache) accumulator { return &merger{} },
		sliding:   func(*Cache) accumulator { return &frameMerger{} },
	})
	register(Function{name: "distinct_union", usage: "a, b, ...", minArgs: 1, maxArgs: Variadic, returns: TypeBlob, scalar: union})
}

type merger struct {
	merged sketch.Sketch // nil until a sketch that is not NULL
}

func (m *merger) step(args []Value) error {
	if args[0].isNull() {
		return nil
	}
	s, err := args[0].decode()
	if err != nil {
		return err
	}
	if m.merged == nil {
		m.merged = s
		return nil
	}
	if m.merged, err = combine(m.merged, s); err != nil {
		return err
	}
	recycle(s)
	return checkSize(m.merged)
}

func (m *merger) result() (Value, error) { return encodeCombined(m.merged) }

func union(_ *Cache, args []Value) (Value, error) {
	var m merger
	for i := range args {
		if err := m.step(args[i : i+1]); err != nil {
			return Value{}, err
		}
	}
	return m.result()
}
