package main

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sqlfuncs"
)

const hours = 720

// hourlySuite sets one lastseen blob beside the usual way to answer "since
// hour h": a stored sketch for each hour, merged at each query.
func hourlySuite(a *arena) error {
	items := workload.Items(a.rows)
	blob, err := blobOf(sketch.Params{Resolution: time.Hour}, items, workload.Times(a.rows, a.rows))
	if err != nil {
		return err
	}
	want := make([]float64, hours)
	count := sqlfuncs.Lookup("distinct_count")
	askEveryHour := func(cache *sqlfuncs.Cache) error {
		for h := range hours {
			n, err := count.Call(cache, []sqlfuncs.Value{sqlfuncs.Blob(blob), sqlfuncs.Int(workload.Start + int64(h)*time.Hour.Microseconds())})
			if err != nil {
				return err
			}
			want[h] = float64(n.Int())
		}
		return nil
	}
	// The two sides must be answering the same question.
	agree := func(h int, got float64, err error) error {
		if err == nil && math.Abs(got-want[h]) > 0.1*want[h]+30 {
			return fmt.Errorf("since hour %d it counts %.0f and lastseen %.0f", h, got, want[h])
		}
		return err
	}

	var separately, together []rival
	for _, p := range peers {
		stored, size := make([][]byte, hours), 0
		for h := range stored {
			if stored[h], err = p.blob(items[h*a.rows/hours : (h+1)*a.rows/hours]); err != nil {
				return err
			}
			size += len(stored[h])
		}
		a.weigh("storage", "720 of "+p.name, "B", len(blob), size, 1.0/40)

		separately = append(separately, rival{name: p.name, target: 0.1, rounds: 1, run: func() error {
			for h := range hours {
				got, err := p.count(stored[h:])
				if err = agree(h, got, err); err != nil {
					return err
				}
			}
			return nil
		}})
		together = append(together, rival{name: p.name, run: func() error {
			merge, count, err := p.union()
			for h := hours - 1; h >= 0 && err == nil; h-- {
				err = merge(stored[h])
				if err == nil {
					got, countErr := count()
					err = agree(h, got, countErr)
				}
			}
			return err
		}})
	}
	return errors.Join(
		a.race("since hour h, each a query of its own", hours, func() error { return askEveryHour(nil) }, separately...),
		a.race("since hour h, all in one pass", hours, func() error { return askEveryHour(new(sqlfuncs.Cache)) }, together...),
	)
}
