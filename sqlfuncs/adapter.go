package sqlfuncs

import "github.com/lastseen-sql/lastseen/sketch"

// Slides reports whether f is an aggregate for which [Aggregate.Remove] works.
func (f *Function) Slides() bool {
	if f.aggregate == nil {
		return false
	}
	_, removes := f.NewSlidingAggregate(nil).state.(remover)
	return removes
}

// StepAt is a shortcut for [Aggregate.Step] with an item and a timestamp, for
// engines whose timestamps are not text. The time is in microseconds since 1970,
// within the years 0000 to 9999, and any further arguments must be those of the
// last Step. If it reports false it has done nothing, and the row has to go
// through Step.
func (a *Aggregate) StepAt(item sketch.Hash, micros int64) bool {
	if a.window == nil || a.window.common == nil {
		return false
	}
	a.window.common.Add(item, micros)
	return true
}
