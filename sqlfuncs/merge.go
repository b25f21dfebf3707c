package sqlfuncs

import "github.com/lastseen-sql/lastseen/sketch"

type merger struct {
	merged sketch.Sketch // nil until a sketch that is not NULL
}

func newMerger(*Cache) accumulator { return &merger{} }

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
