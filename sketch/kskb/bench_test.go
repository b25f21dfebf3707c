package kskb_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/kskb"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
)

// BenchmarkAgainstPCSA times the standard stream, with hashing and a first count.
// The targets are 10 for x-pcsa, and 0.9 to 1.1 for x-formula.
func BenchmarkAgainstPCSA(b *testing.B) {
	rows := workload.Rows()
	items, times := workload.Items(rows), workload.Times(rows, rows)
	distinct := len(slices.Compact(slices.Sorted(slices.Values(items))))
	fill := func(b *testing.B, s sketch.Window) time.Duration {
		start := time.Now()
		for i, item := range items {
			s.Add(sketch.HashInt(item), times[i])
		}
		if _, err := s.Count(sketch.AllTime); err != nil {
			b.Fatal(err)
		}
		return time.Since(start)
	}
	measure := func(b *testing.B) {
		ours, theirs := time.Hour, time.Hour
		var s *kskb.Sketch
		for b.Loop() {
			peer, _ := pcsa.New(sketch.Params{})
			s, _ = kskb.New(sketch.Params{})
			ours, theirs = min(ours, fill(b, s)), min(theirs, fill(b, peer))
		}
		b.ReportMetric(float64(ours)/float64(rows), "ns/row")
		b.ReportMetric(float64(ours)/float64(theirs), "x-pcsa")
		b.ReportMetric(float64(s.Len())/paperLen(s.K(), distinct), "x-formula")
		b.ReportMetric(float64(len(sketchtest.Blob(b, s))), "blob-bytes")
		b.ReportMetric(float64(s.Size()), "memory-bytes")
	}
	random := rand.New(rand.NewPCG(1, 2))
	swap := func(i, j int) { items[i], items[j], times[i], times[j] = items[j], items[i], times[j], times[i] }
	b.Run("in-order", measure)
	for i := 0; i < rows; i += 100 {
		swap(i, random.IntN(rows))
	}
	b.Run("some-astray", measure)
	random.Shuffle(rows, swap)
	b.Run("shuffled", measure)
}
