package spec

import (
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
)

func init() {
	register(Method{
		Kind: sketch.KindWindow, Name: "pcsa", Default: true, Options: TimedOptions,
		New: func(s Spec) (sketch.Sketch, error) { return pcsa.New(s.Params) },
	})
}
