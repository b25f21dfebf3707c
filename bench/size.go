package main

import (
	"fmt"
	"runtime"

	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

func blobOf(params sketch.Params, items, times []int64) ([]byte, error) {
	s, err := addSingly(params, items, times)
	if err != nil {
		return nil, err
	}
	return sketchcodec.Encode(s)
}

func sizeSuite(a *arena) error {
	items := workload.Items(a.rows)
	var blob []byte
	for _, c := range []struct {
		work                string
		rows, ticks, budget int
	}{
		{"blob of 10 items", 10, a.rows, 160},
		{"blob, every row its own tick", a.rows, a.rows, 125_000},
		{"blob, 720 ticks", a.rows, 720, 40_000},
		{"blob, one tick", a.rows, 1, 2750},
	} {
		items, times := items, workload.Times(a.rows, c.ticks)
		if c.rows == 10 { // the worst case: distinct items at odd microseconds all over the 30 days
			items, times = []int64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, workload.Items(10)
			for i := range times {
				times[i] = workload.Start + times[i]%workload.Span
			}
		}
		var err error
		if blob, err = blobOf(sketch.Params{}, items, times); err != nil {
			return err
		}
		a.weigh(c.work, "budget", "B", len(blob), c.budget, 1)
	}
	for _, p := range peers {
		theirs, err := p.blob(items)
		if err != nil {
			return err
		}
		a.weigh("blob, one tick", p.name, "B", len(blob), len(theirs), 0)
	}
	for _, n := range []int{1, 10, 257, 4000, 100_000, a.rows} {
		heap, err := heapOfOne(n)
		if err != nil {
			return err
		}
		a.weigh(fmt.Sprintf("memory, %d items", n), "budget", "B", heap, min(256+64*n, 1<<20), 1)
	}
	return nil
}

// heapOfOne asks the runtime, and not Size, what a sketch of n items holds.
func heapOfOne(n int) (int, error) {
	live := func() int {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // the second empties the pools
		runtime.ReadMemStats(&stats)
		return int(stats.HeapAlloc)
	}
	sketches := make([]*pcsa.Sketch, min(max(2_000_000/n, 1), 10_000))
	before := live()
	for i := range sketches {
		var err error
		if sketches[i], err = pcsa.New(sketch.Params{}); err != nil {
			return 0, err
		}
		for item := range int64(n + n/4) {
			sketches[i].Add(sketch.HashInt(item%int64(n)), item)
		}
	}
	defer runtime.KeepAlive(sketches)
	return (live() - before) / len(sketches), nil
}
