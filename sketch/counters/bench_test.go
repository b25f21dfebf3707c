package counters_test

import (
	"math"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/internal/spec"
	"github.com/lastseen-sql/lastseen/internal/workload"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

// BenchmarkUpdate times every updates method in turns with a pcsa add, on the
// standard stream with hashing included, and keeps the best of five for each.
func BenchmarkUpdate(b *testing.B) {
	items := workload.Items(workload.Rows())
	times := workload.Times(len(items), len(items))
	for _, method := range spec.Methods(sketch.KindUpdates) {
		b.Run(method.Name, func(b *testing.B) {
			add, update := time.Duration(math.MaxInt64), time.Duration(math.MaxInt64)
			var s sketch.Sketch
			for range 5 * b.N {
				window, err := pcsa.New(sketch.Params{})
				if err != nil {
					b.Fatal(err)
				}
				start := time.Now()
				for i, item := range items {
					window.Add(sketch.HashInt(item), times[i])
				}
				add = min(add, time.Since(start))

				if s, err = (spec.Spec{Method: method}).New(); err != nil {
					b.Fatal(err)
				}
				updates := s.(sketch.Updates)
				start = time.Now()
				for _, item := range items {
					if err := updates.Update(sketch.HashInt(item), 1); err != nil {
						b.Fatal(err)
					}
				}
				update = min(update, time.Since(start))
			}
			blob, err := sketchcodec.Encode(s)
			if err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(float64(update)/float64(len(items)), "ns/op")
			b.ReportMetric(float64(update)/float64(add), "pcsa-adds/op")
			b.ReportMetric(float64(len(blob)), "blob-bytes")
		})
	}
}
