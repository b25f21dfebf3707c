package sqlfuncs

import "github.com/lastseen-sql/lastseen/sketch/pcsa"

// Slides reports whether f is an aggregate for which [Aggregate.Remove] works.
func (f *Function) Slides() bool {
	if f.aggregate == nil {
		return false
	}
	_, removes := f.NewSlidingAggregate(nil).state.(remover)
	return removes
}

// WindowSketch returns the sketch that distinct_window is building, once it has one
// and if that has the default method, and otherwise nil. In place of
// [Aggregate.Step], an engine may add a row to it whose time is a timestamp in the
// years 0000 to 9999, and whose further arguments are those of the last Step.
func (a *Aggregate) WindowSketch() *pcsa.Sketch {
	if a.window == nil {
		return nil
	}
	return a.window.common
}
