package spec

import (
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/kskb"
)

func init() {
	register(Method{
		Kind: sketch.KindWindow, Name: "kskb", Options: TimedOptions,
		New: func(s Spec) (sketch.Sketch, error) { return kskb.New(s.Params) },
	})
}
