package lastseenbeam

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/lastseen-sql/lastseen/internal/testkit/cputime"
	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
	"github.com/lastseen-sql/lastseen/sketch"
)

func init() {
	register.DoFn2x0[[]byte, func(int, Event)](&generateFn{})
	register.Emitter2[int, Event]()
}

// generateFn gives new items at rising times over 30 days, with keys in random
// order, which is the hardest case for combining before the shuffle.
type generateFn struct{ Rows, Keys, Seed int }

func (f *generateFn) ProcessElement(_ []byte, emit func(int, Event)) {
	random := rand.New(rand.NewPCG(uint64(f.Seed), 1))
	for i := range int64(f.Rows) {
		emit(random.IntN(f.Keys), Event{Item: sketch.HashInt(random.Int64()), At: workload.Start + i*(workload.Span/int64(f.Rows))})
	}
}

// BenchmarkPrism runs one bundle through WindowPerKey, the runner included.
func BenchmarkPrism(b *testing.B) {
	for _, size := range []generateFn{{Rows: workload.Rows(), Keys: 1}, {Rows: workload.Rows(), Keys: 1000}, {Rows: workload.Rows() / 10, Keys: 20_000}} {
		b.Run(fmt.Sprintf("keys=%d", size.Keys), func(b *testing.B) {
			var used time.Duration
			for b.Loop() {
				tr := newTrial(b)
				tr.must(WindowPerKey(tr.s, beam.ParDo(tr.s, &size, beam.Impulse(tr.s)), Settings{Options: "resolution=1h"}))
				used += cputime.Of(tr.run)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(used)/float64(b.N*size.Rows), "cpu-ns/row")
			b.ReportMetric(float64(shuffledBytes.Load())/float64(size.Rows), "shuffled-B/row")
		})
	}
}

// BenchmarkShuffledBlob gives what one key of one bundle costs: its size, and the
// time to encode, decode and merge it. The add is the combiner's, without Beam.
func BenchmarkShuffledBlob(b *testing.B) {
	for _, rows := range []int{workload.Rows() / 100, workload.Rows()} {
		for _, options := range []string{"resolution=1h", "resolution=1s"} {
			b.Run(fmt.Sprintf("rows=%d/%s", rows, options), func(b *testing.B) {
				fn := &windowFn{builder{Settings: Settings{Options: options}}}
				if err := fn.Setup(); err != nil {
					b.Fatal(err)
				}
				fill := func(seed int) *partial {
					p := fn.CreateAccumulator()
					(&generateFn{Rows: rows, Keys: 1, Seed: seed}).ProcessElement(nil, func(_ int, e Event) { must(fn.AddInput(p, e)) })
					return p
				}
				total, sent := fill(1), (*partial)(nil)
				adding := cputime.Of(func() { sent = fill(2) })
				const trips = 100
				var merging time.Duration
				for b.Loop() {
					merging += cputime.Of(func() {
						for range trips {
							must(fn.MergeAccumulators(total, must(decodePartial(must(encodePartial(sent))))))
						}
					})
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(float64(adding)/float64(rows), "add-ns/row")
				b.ReportMetric(float64(len(must(encodePartial(sent)))), "blob-B")
				b.ReportMetric(merging.Seconds()*1e3/float64(b.N*trips), "cpu-ms/blob")
			})
		}
	}
}
