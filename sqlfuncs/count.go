package sqlfuncs

import (
	"fmt"

	"github.com/lastseen-sql/lastseen/sketch"
)

// timeless is a sketch with one count, such as a [sketch.Updates].
type timeless interface {
	Count() (sketch.Estimate, error)
}

var (
	count = partOfEstimate(func(e sketch.Estimate) int64 { return e.Count })
	lower = partOfEstimate(func(e sketch.Estimate) int64 { return e.Lower })
	upper = partOfEstimate(func(e sketch.Estimate) int64 { return e.Upper })
)

func partOfEstimate(part func(sketch.Estimate) int64) scalar {
	return func(cache *Cache, args []Value) (Value, error) {
		e, known, err := countOf(cache, args)
		if !known {
			return Null(), err
		}
		return Int(part(e)), nil
	}
}

func countOf(cache *Cache, args []Value) (e sketch.Estimate, known bool, err error) {
	var s sketch.Sketch
	if !args[0].isNull() {
		if s, err = cache.view(&args[0]); err != nil {
			return e, false, err
		}
		if cache == nil {
			defer recycle(s)
		}
	}
	start, known, err := since(s, args, 1)
	if !known {
		return e, false, err
	}
	switch s := s.(type) {
	case nil:
	case sketch.Timed:
		if e, err = s.Count(start); err != nil {
			err = explainForgotten(err, s, optional(args, 1))
		}
	case timeless:
		e, err = s.Count()
	default:
		err = fmt.Errorf("a sketch of kind %s has no count", s.Kind())
	}
	return e, err == nil, err
}

func trim(_ *Cache, args []Value) (Value, error) {
	var s sketch.Sketch
	var err error
	if !args[0].isNull() {
		if s, err = args[0].decode(); err != nil {
			return Value{}, err
		}
	}
	start, known, err := since(s, args, 1)
	if !known || s == nil {
		return Null(), err
	}
	s.(sketch.Timed).Trim(start) // since refuses any other
	return encode(s)
}
