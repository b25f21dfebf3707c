package main

import (
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/jedib0t/go-pretty/v6/table"
)

// arena times contenders and gathers the results of one suite.
type arena struct {
	rows, rounds int
	results      []result
}

// result compares lastseen with one peer. Lower is better in every figure.
type result struct {
	work, peer   string
	unit         string
	ours, theirs float64
	ratios       []float64 // ours over theirs, one for each round
	target       float64   // the most that the ratio may be, or zero
}

// rival is a peer at one piece of work.
type rival struct {
	name   string
	run    func() error
	target float64
	rounds int // if it is too slow for all of them
}

// race runs ours and each rival in turn, round after round, so that a slow
// spell of the machine falls on both sides of a ratio. Times are for one of ops.
func (a *arena) race(work string, ops int, ours func() error, rivals ...rival) error {
	var own []float64
	theirs := make([][]float64, len(rivals))
	for round := range a.rounds {
		ns, err := timed(ours)
		if err != nil {
			return fmt.Errorf("%s: %w", work, err)
		}
		own = append(own, ns/float64(ops))
		for i, r := range rivals {
			if r.rounds > 0 && round >= r.rounds {
				continue
			}
			if ns, err = timed(r.run); err != nil {
				return fmt.Errorf("%s, %s: %w", work, r.name, err)
			}
			theirs[i] = append(theirs[i], ns/float64(ops))
		}
	}
	for i, r := range rivals {
		ratios := make([]float64, len(theirs[i]))
		for round := range ratios {
			ratios[round] = own[round] / theirs[i][round]
		}
		a.results = append(a.results, result{work, r.name, "ns", median(own), median(theirs[i]), ratios, r.target})
	}
	return nil
}

// weigh records a comparison of sizes, which needs no rounds.
func (a *arena) weigh(work, peer, unit string, ours, theirs int, target float64) {
	a.results = append(a.results, result{work, peer, unit, float64(ours), float64(theirs), []float64{float64(ours) / float64(theirs)}, target})
}

func timed(run func() error) (ns float64, err error) {
	runtime.GC() // one contender's garbage is not the next one's cost
	start := time.Now()
	err = run()
	return float64(time.Since(start)), err
}

func repeat(times int, run func() error) func() error {
	return func() error {
		for range times {
			if err := run(); err != nil {
				return err
			}
		}
		return nil
	}
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func render(results []result) string {
	t := table.NewWriter()
	t.AppendHeader(table.Row{"work", "beside", "lastseen", "peer", "ratio", "spread", "target"})
	for _, r := range results {
		ratio, target := median(r.ratios), ""
		if r.target != 0 {
			target = fmt.Sprintf("<= %.3g%s", r.target, verdict(ratio <= r.target))
		}
		t.AppendRow(table.Row{r.work, r.peer, amount(r.ours, r.unit), amount(r.theirs, r.unit), fmt.Sprintf("%.3g", ratio), spread(r.ratios), target})
	}
	return t.RenderMarkdown()
}

func spread(values []float64) string {
	if len(values) < 2 {
		return ""
	}
	return fmt.Sprintf("%.3g to %.3g", slices.Min(values), slices.Max(values))
}

func verdict(met bool) string {
	if met {
		return ": met"
	}
	return ": MISSED"
}

func amount(value float64, unit string) string {
	if unit != "ns" {
		return fmt.Sprintf("%.0f %s", value, unit)
	}
	for _, larger := range []string{"µs", "ms", "s"} {
		if value >= 999.5 {
			value, unit = value/1000, larger
		}
	}
	return fmt.Sprintf("%.3g %s", value, unit)
}
