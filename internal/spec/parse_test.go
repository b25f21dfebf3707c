package spec

import (
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

var parsed = map[string]sketch.Params{
	"":                                  {},
	" Method = PCSA ,, exact=256,":      {},
	"exact=0, confidence=.99":           {Exact: sketch.ExactNone, Confidence: 0.99},
	"resolution=1h, horizon=90d":        {Resolution: time.Hour, Horizon: 90 * 24 * time.Hour},
	"horizon=1000":                      {Horizon: 1000 * time.Second},
	"horizon=1000,resolution=5,unit=ms": {Horizon: time.Second, Resolution: 5 * time.Millisecond, Unit: sketch.UnitMillis},
	"unit=julian, horizon=7":            {Horizon: 7 * 24 * time.Hour, Unit: sketch.UnitJulian},
}

func TestParse(t *testing.T) {
	for options, params := range parsed {
		want, _ := params.Resolve()
		if got, err := Parse(sketch.KindWindow, 0, options); err != nil || got.Params != want || got.Method.Name != "pcsa" {
			t.Errorf("%q: got %+v, %v; want %+v", options, got.Params, err, want)
		}
	}
}

// Whatever settings are taken must give a blob that can be read again.
func FuzzParse(f *testing.F) {
	for options := range parsed {
		f.Add(byte(0), 0.02, options)
	}
	for i, m := range methods {
		f.Add(byte(i), 0.3, "method="+m.Name+", zeta=7")
		f.Add(byte(i), 0.3, "exact=1000000, method="+m.Name)
	}
	f.Fuzz(func(t *testing.T, method byte, eps float64, options string) {
		spec, err := Parse(methods[int(method)%len(methods)].Kind, eps, options)
		if err != nil {
			return
		}
		s, err := spec.New()
		if err != nil {
			t.Fatal(err)
		}
		blob, err := sketchcodec.Encode(s)
		if err != nil {
			t.Fatal(err)
		}
		s, err = sketchcodec.Decode(blob)
		if err != nil || s.Params() != spec.Params {
			t.Fatalf("%q gives %+v, which is stored as %+v (error %v)", options, spec.Params, s, err)
		}
	})
}
