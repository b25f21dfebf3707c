package sums_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/internal/spec"
	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/counters"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

// stopwatch keeps the best time of each stretch of a stream over several passes,
// which leaves out whatever else the machine did.
type stopwatch map[int]time.Duration

func (w stopwatch) time(stretch int, work func()) {
	start := time.Now()
	work()
	if took, best := time.Since(start), w[stretch]; best == 0 || took < best {
		w[stretch] = took
	}
}

func (w stopwatch) total() (nanoseconds float64) {
	for _, best := range w {
		nanoseconds += float64(best)
	}
	return nanoseconds
}

// BenchmarkUpdate times every updates method in turns with a pcsa add, on the
// standard stream and with hashing included.
func BenchmarkUpdate(b *testing.B) {
	const passes, stretch = 5, 20_000
	items := workload.Items(workload.Rows())
	times := workload.Times(len(items), len(items))
	for _, method := range spec.Methods(sketch.KindUpdates) {
		b.Run(method.Name, func(b *testing.B) {
			adding, updating := stopwatch{}, stopwatch{}
			var s sketch.Sketch
			for range passes * b.N {
				window, err := pcsa.New(sketch.Params{})
				if err == nil {
					s, err = spec.Spec{Method: method}.New()
				}
				for first := 0; first < len(items) && err == nil; first += stretch {
					end := min(first+stretch, len(items))
					adding.time(first, func() { addAll(window, items[first:end], times[first:end]) })
					updating.time(first, func() { err = updateAll(s.(sketch.Updates), items[first:end]) })
				}
				if err != nil {
					b.Fatal(err)
				}
			}
			blob, err := sketchcodec.Encode(s)
			if err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(updating.total()/float64(len(items)), "ns/op")
			b.ReportMetric(updating.total()/adding.total(), "pcsa-adds/op")
			b.ReportMetric(float64(len(blob)), "blob-bytes")
		})
	}
}

func addAll(s *pcsa.Sketch, items, times []int64) {
	for i, item := range items {
		s.Add(sketch.HashInt(item), times[i])
	}
}

func updateAll(s sketch.Updates, items []int64) error {
	for _, item := range items {
		if err := s.Update(sketch.HashInt(item), 1); err != nil {
			return err
		}
	}
	return nil
}

// BenchmarkConstants reports how often a count is within the default eps, at the
// default width and at half of it, which an eps of 0.029 picks. The number of
// items leaves the smallest sample at both widths, and fills a matrix's low levels.
func BenchmarkConstants(b *testing.B) {
	const items, trials = 208_000, 2000
	for _, method := range spec.Methods(sketch.KindUpdates) {
		for _, eps := range []float64{sketch.DefaultEps, 0.029} {
			b.Run(fmt.Sprint(method.Name, "/eps=", eps), func(b *testing.B) {
				var withinEps, withinBounds float64
				for trial := range int64(trials * b.N) {
					empty, err := spec.Spec{Method: method, Params: sketch.Params{Eps: eps}}.New()
					if err != nil {
						b.Fatal(err)
					}
					s := empty.(sketch.Updates)
					for i := int64(0); i < items && err == nil; i++ {
						err = s.Update(sketch.HashInt(trial<<32|i), 1)
					}
					e, countErr := s.Count()
					if err != nil || countErr != nil {
						b.Fatal(err, countErr)
					}
					if math.Abs(float64(e.Count)/items-1) <= sketch.DefaultEps {
						withinEps++
					}
					if e.Lower <= items && items <= e.Upper {
						withinBounds++
					}
				}
				b.ReportMetric(100*withinEps/float64(trials*b.N), "%-within-2%")
				b.ReportMetric(100*withinBounds/float64(trials*b.N), "%-within-bounds")
			})
		}
	}
}

// BenchmarkTrigger is the work of distinct_add on a stored sketch of a million items.
func BenchmarkTrigger(b *testing.B) {
	s := must(counters.New(sketch.Params{}))
	if err := updateAll(s, workload.Items(1_000_000)); err != nil {
		b.Fatal(err)
	}
	blob := must(sketchcodec.Encode(s))
	b.ReportAllocs()
	for b.Loop() {
		stored := must(sketchcodec.Decode(blob)).(sketch.Updates)
		if err := stored.Update(sketch.HashInt(1), 1); err != nil {
			b.Fatal(err)
		}
		blob = must(sketchcodec.Encode(stored))
	}
}
