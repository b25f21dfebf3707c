package sums_test

import (
	"math"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/internal/algo/sums"
	"github.com/lastseen-sql/lastseen/internal/spec"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/counters"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func change(t *testing.T, s sketch.Updates, first, end, delta int64) {
	t.Helper()
	for item := first; item < end; item++ {
		if err := s.Update(sketch.HashInt(item), delta); err != nil {
			t.Fatal(err)
		}
	}
}

func TestCountersEqualPCSAOfTheItemsLeft(t *testing.T) {
	s, window := must(counters.New(sketch.Params{})), must(pcsa.New(sketch.Params{}))
	change(t, s, 0, 300_000, 2)
	change(t, s, 70_000, 300_000, -2)
	for item := range int64(70_000) {
		window.Add(sketch.HashInt(item), 0)
	}
	if got, want := must(s.Count()), must(window.Count(sketch.AllTime)); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestCountersAreExactWith256Left(t *testing.T) {
	s := must(counters.New(sketch.Params{}))
	change(t, s, 0, 256, 1)
	for trial := range int64(2000) {
		first := trial * 1000
		change(t, s, first+256, first+1256, 1)
		change(t, s, first, first+1000, -1)
		if e := must(s.Count()); e != (sketch.Estimate{Count: 256, Lower: 256, Upper: 256}) {
			t.Fatalf("trial %d: got %+v", trial, e)
		}
	}
}

func TestTheKSetIsSizedForItsOdds(t *testing.T) {
	for _, exact := range []int{2, 3, 20, 256, 257, 5000, 1_000_000} {
		shape, k := sums.ExactShape(sketch.Params{Exact: exact}), float64(exact)
		if odds := k * (k - 1) / 2 / math.Pow(float64(shape.Width), float64(shape.Tables)); odds > 1e-8 || shape.Buckets() < 3*exact {
			t.Errorf("exact=%d: %+v has a pair share its buckets with odds %v", exact, shape, odds)
		}
	}
}

// Three items in one bucket stand for the rare set that a k-set cannot give back.
func TestAFailedRetrievalIsNotCalledExact(t *testing.T) {
	s := must(counters.New(sketch.Params{Exact: 1}))
	change(t, s, 0, 3, 1)
	if e := must(s.Count()); e.Lower > 3 || e.Upper < 3 || e.Lower == e.Upper {
		t.Errorf("got %+v", e)
	}
}

func TestBlobsOfTenMillionItemsStayWithinTheirSizes(t *testing.T) {
	limits := map[string]int{"counters": 50_000, "sample": 4_000_000, "singletons": 4_000_000}
	for _, method := range spec.Methods(sketch.KindUpdates) {
		s := must(spec.Spec{Method: method}.New()).(sketch.Updates)
		change(t, s, 0, 10_000_000, 1)
		if size := len(must(sketchcodec.Encode(s))); size > limits[method.Name] {
			t.Errorf("%s: %d bytes, want at most %d", method.Name, size, limits[method.Name])
		}
		if allocations := testing.AllocsPerRun(5, func() { change(t, s, 0, 1000, 1) }); allocations != 0 {
			t.Errorf("%s: 1,000 updates allocate %v times", method.Name, allocations)
		}
	}
}

func TestSettingsForTimesAreRefused(t *testing.T) {
	for _, method := range spec.Methods(sketch.KindUpdates) {
		if _, err := (spec.Spec{Method: method, Params: sketch.Params{Horizon: time.Hour}}).New(); err == nil {
			t.Errorf("%s takes a horizon", method.Name)
		}
	}
}
