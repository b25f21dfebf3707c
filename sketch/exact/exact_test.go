package exact_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/exact"
)

func newWindow(params sketch.Params) (sketch.Window, error) { return exact.New(params) }

func TestLaws(t *testing.T) { sketchtest.Laws(t, newWindow) }

// With Exact above every size, the suite accepts no error at all.
func TestAccuracy(t *testing.T) {
	sketchtest.Accuracy(t, newWindow, sketch.Params{Exact: 1_000_000}, 3, []int64{1, 2, 10, 256, 257, 10_000, 300_000})
}

func TestCompoundWindowIsExactInBoundedMemory(t *testing.T) {
	const second = int64(time.Second / time.Microsecond)
	s, err := exact.New(sketch.Params{Resolution: 10 * time.Second, Horizon: 90 * time.Second})
	if err != nil {
		t.Fatal(err)
	}
	random, lastSeen := rand.New(rand.NewPCG(1, 2)), map[int64]int64{}
	for now := int64(0); now < 2000; now++ {
		for range 50 {
			item := now*20 + random.Int64N(3000)
			s.Add(sketch.HashInt(item), now*second)
			lastSeen[item] = now
		}
		if now%10 != 9 {
			continue
		}
		for item, at := range lastSeen {
			if at < now-99 {
				delete(lastSeen, item)
			}
		}
		if now%20 == 9 {
			s.Prepare()
		}
		if e, err := s.Count(sketch.AllTime); err != nil || e.Count != int64(len(lastSeen)) {
			t.Fatalf("at %d: got %+v, %v, want %d", now, e, err, len(lastSeen))
		}
	}
	if s.Size() > 64*len(lastSeen) {
		t.Errorf("%d bytes for %d items in reach", s.Size(), len(lastSeen))
	}
}
