package sketchcodec_test

import (
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/sefm"
	"github.com/lastseen-sql/lastseen/sketch/sepcsa"
)

func fmGoldens() (goldens []golden) {
	for form, c := range map[string]struct {
		params sketch.Params
		shape  sepcsa.Shape
		items  int64
	}{
		"list":  {items: 10},
		"light": {sketch.Params{Eps: 0.1, Exact: 2}, sepcsa.Shape{}, 12},
		"dense": {sketch.Params{Eps: 0.2, Exact: 20}, sepcsa.Shape{}, 20_000},
		"shape": {sketch.Params{Exact: 8, Resolution: time.Minute}, sepcsa.Shape{Arrays: 70, Length: 16, Zeta: 7}, 3000},
	} {
		add := func(method string, s sketch.Window, err error) {
			goldens = append(goldens, golden{name: method + "-" + form, build: func(t *testing.T) sketch.Sketch {
				if err != nil {
					t.Fatal(err)
				}
				for i := range c.items {
					s.Add(sketch.HashInt(i), march2026+i*1e6)
				}
				return s
			}})
		}
		plain, err := sefm.NewWithShape(c.params, sefm.Shape{Arrays: c.shape.Arrays, Length: c.shape.Length})
		add("sefm", plain, err)
		sampled, err := sepcsa.NewWithShape(c.params, c.shape)
		add("sepcsa", sampled, err)
	}
	return goldens
}
