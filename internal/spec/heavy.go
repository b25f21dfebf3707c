package spec

import (
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/heavy"
)

func init() {
	register(Method{
		Kind: sketch.KindHeavy, Name: "kskb", Default: true, Options: TimedOptions,
		New: func(s Spec) (sketch.Sketch, error) { return heavy.New(s.Params) },
	})
}
