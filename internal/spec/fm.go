package spec

import (
	"slices"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/sefm"
	"github.com/lastseen-sql/lastseen/sketch/sepcsa"
)

func init() {
	register(Method{
		Kind: sketch.KindWindow, Name: "sefm", Options: TimedOptions,
		New: func(s Spec) (sketch.Sketch, error) { return sefm.New(s.Params) },
	})
	register(Method{
		Kind: sketch.KindWindow, Name: "sepcsa", Options: slices.Concat(TimedOptions, []string{"zeta"}),
		New: func(s Spec) (sketch.Sketch, error) { return sepcsa.NewWithShape(s.Params, sepcsa.Shape{Zeta: s.Zeta}) },
	})
}
