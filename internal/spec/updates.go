package spec

import (
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/counters"
	"github.com/lastseen-sql/lastseen/sketch/sample"
	"github.com/lastseen-sql/lastseen/sketch/singletons"
)

func init() {
	options := []string{"exact"}
	register(Method{
		Kind: sketch.KindUpdates, Name: "counters", Default: true, Options: options,
		New: func(s Spec) (sketch.Sketch, error) { return counters.New(s.Params) },
	})
	register(Method{
		Kind: sketch.KindUpdates, Name: "sample", Options: options,
		New: func(s Spec) (sketch.Sketch, error) { return sample.New(s.Params) },
	})
	register(Method{
		Kind: sketch.KindUpdates, Name: "singletons", Options: options,
		New: func(s Spec) (sketch.Sketch, error) { return singletons.New(s.Params) },
	})
}
