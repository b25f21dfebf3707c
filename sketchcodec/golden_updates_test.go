package sketchcodec_test

import (
	"fmt"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/spec"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/sample"
)

// updatesOf gives item i of n the total first + i%3.
func updatesOf(t testing.TB, eps float64, options string, n, first int64) sketch.Sketch {
	t.Helper()
	settings, err := spec.Parse(sketch.KindUpdates, eps, options)
	if err != nil {
		t.Fatal(err)
	}
	s, err := settings.New()
	for i := int64(0); i < n && err == nil; i++ {
		err = s.(sketch.Updates).Update(sketch.HashInt(i), first+i%3)
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func sampleAnswers(_ *testing.T, s sketch.Sketch) string {
	sampled, ok := s.(*sample.Sketch)
	if !ok {
		return ""
	}
	hashes, theta, err := sampled.ThetaSample()
	if err != nil {
		return "sample: error\n"
	}
	return fmt.Sprintf("sample: %d hashes below %#x, from %#x\n", len(hashes), theta, hashes[:min(len(hashes), 2)])
}

func updatesGoldens() (goldens []golden) {
	for _, method := range []string{"counters", "sample", "singletons"} {
		add := func(form string, eps float64, options string, n, first int64) {
			goldens = append(goldens, golden{name: method + "-" + form, answers: sampleAnswers, build: func(t *testing.T) sketch.Sketch {
				return updatesOf(t, eps, "method="+method+options, n, first)
			}})
		}
		add("empty", 0, "", 0, 1)
		add("list", 0, "", 10, 1)
		add("negative", 0, "", 10, -1)
		add("table", 0.3, ", exact=2, confidence=0.9", 1000, 1)
	}
	goldens = append(goldens, golden{name: "counters-default", build: func(t *testing.T) sketch.Sketch { return updatesOf(t, 0, "", 5000, 1) }})
	return goldens
}
