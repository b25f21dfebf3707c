package sketchcodec_test

import (
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
)

const march2026 int64 = 1_772_323_200_000_000

// pcsaOf has the items 0 to n-1, step microseconds apart.
func pcsaOf(t testing.TB, params sketch.Params, n, step int64) *pcsa.Sketch {
	t.Helper()
	s, err := pcsa.New(params)
	if err != nil {
		t.Fatal(err)
	}
	for i := range n {
		s.Add(sketch.HashInt(i), march2026+i*step)
	}
	return s
}

func pcsaGoldens() (goldens []golden) {
	add := func(name string, params sketch.Params, n, step int64) {
		goldens = append(goldens, golden{name: name, build: func(t *testing.T) sketch.Sketch { return pcsaOf(t, params, n, step) }})
	}
	add("pcsa-empty", sketch.Params{}, 0, 0)
	add("pcsa-list", sketch.Params{}, 10, 1e6)
	add("pcsa-sparse", sketch.Params{}, 600, 1e6)
	add("pcsa-dense", sketch.Params{Eps: 0.1}, 100_000, 1e3)
	add("pcsa-one-tick", sketch.Params{}, 1_000_000, 0)
	goldens = append(goldens, golden{name: "pcsa-every-option", build: func(t *testing.T) sketch.Sketch {
		s := pcsaOf(t, sketch.Params{
			Eps: 0.25, Confidence: 0.9, Exact: 20, Resolution: time.Minute, Horizon: 24 * time.Hour, Unit: sketch.UnitMillis,
		}, 10_000, 10e6)
		s.Trim(march2026 + 50_000e6)
		return s
	}})
	return goldens
}
