package spec

import (
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/region"
)

func init() {
	register(Method{
		Kind: sketch.KindRange, Name: "pcsa", Default: true, Options: TimedOptions,
		// The cell is an argument and not an option, so this only vets the rest.
		New: func(s Spec) (sketch.Sketch, error) { return region.New(1, s.Params) },
	})
}
