package spec

import (
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/exact"
)

func init() {
	register(Method{
		Kind: sketch.KindWindow, Name: "exact", Options: TimedOptions,
		New: func(s Spec) (sketch.Sketch, error) { return exact.New(s.Params) },
	})
}
