package sketchcodec_test

import (
	"testing"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
	"github.com/lastseen-sql/lastseen/sketch/set"
)

func pcsaSetGoldens() (goldens []golden) {
	coarse := sketch.Params{Eps: 0.1, Exact: 20}
	of := func(params sketch.Params, first, end int64) *pcsa.Sketch {
		return seeing(sure(pcsa.New(params)), first, end)
	}
	for name, build := range map[string]func() *set.Sketch{
		"empty":  func() *set.Sketch { return sure(set.Intersect(of(coarse, 0, 5000), of(coarse, 0, 0))) },
		"lists":  func() *set.Sketch { return sure(set.Except(of(coarse, 0, 20), of(coarse, 5, 12))) },
		"tested": func() *set.Sketch { return sure(set.Intersect(of(coarse, 0, 20), of(coarse, 10, 200))) },
		"pair": func() *set.Sketch {
			return sure(set.Intersect(of(sketch.Params{}, 0, 50_000), of(sketch.Params{}, 20_000, 90_000)))
		},
		"twins": func() *set.Sketch { return sure(set.Except(of(coarse, 0, 5000), of(coarse, 0, 5000))) },
		"folded": func() *set.Sketch {
			return sure(set.Except(of(coarse, 0, 5000), of(sketch.Params{Eps: 0.4}, 4000, 6000)))
		},
		"nested": func() *set.Sketch {
			lapsed := sure(set.Except(sure(set.Intersect(of(coarse, 0, 5000), of(coarse, 1000, 6000))), of(coarse, 4000, 9000)))
			return sure(set.Union(lapsed, of(coarse, -10, 0)))
		},
	} {
		goldens = append(goldens, golden{name: "set-pcsa-" + name, build: func(*testing.T) sketch.Sketch { return build() }})
	}
	return goldens
}
