package main

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/jedib0t/go-pretty/v6/table"

	"github.com/lastseen-sql/lastseen/internal/algo/compound"
	"github.com/lastseen-sql/lastseen/internal/algo/compound/ahdv"
	"github.com/lastseen-sql/lastseen/internal/algo/compound/hdv"
	"github.com/lastseen-sql/lastseen/internal/algo/compound/ldv"
	"github.com/lastseen-sql/lastseen/internal/testkit/cputime"
	"github.com/lastseen-sql/lastseen/sketch"
)

// The paper's windows: 100 s that move by 10 s. Its streams run for 200 s here.
const basicSeconds, basicsInWindow, basicsInStream = 10, 10, 20

var counters = []struct {
	name string
	new  func() compound.Counter
}{
	{"LDV", func() compound.Counter { return new(ldv.Counter) }},
	{"HDV", func() compound.Counter { return new(hdv.Counter) }},
	{"AHDV", func() compound.Counter { return new(ahdv.Counter) }},
}

// basicWindows draws a stream's items from a domain, or with no repeats if that is 0.
func basicWindows(rowsInBasic int, domain int64) (basics [basicsInStream][]sketch.Hash) {
	random := rand.New(rand.NewPCG(9001, 6))
	for b := range basics {
		for range rowsInBasic {
			item := random.Int64()
			if domain != 0 {
				item %= domain
			}
			basics[b] = append(basics[b], sketch.HashInt(item))
		}
	}
	return basics
}

// replay returns the count after each basic window, and the nanoseconds to add
// that window's rows and count.
func replay(sc scale, newCounter func() compound.Counter, basics *[basicsInStream][]sketch.Hash) (counts [basicsInStream]int64, ns [basicsInStream]float64) {
	runs := 0.0
	_, _ = sc.each(1, func() error {
		counter := newCounter()
		for b := range int64(basicsInStream) {
			ns[b] += float64(cputime.Of(func() {
				for _, item := range basics[b] {
					counter.Add(item, b)
				}
				counts[b] = counter.Close(b-basicsInWindow+1, b)
			}))
		}
		runs++
		return nil
	})
	for b := range ns {
		ns[b] /= runs
	}
	return counts, ns
}

func compoundWindows(sc scale, p *page) error {
	const y = "ms for each basic window"
	f := figure{name: "compound", columns: 3, panels: []panel{
		{x: "seconds, with 100 values", y: y, logY: true}, {x: "seconds, with no repeats", y: y, logY: true},
		{x: "values to draw from", y: y, logX: true, logY: true},
	}}
	byTime, byDomain := map[int64]*panel{100: &f.panels[0], 0: &f.panels[1]}, &f.panels[2]
	rows := []table.Row{{"values to draw from", "LDV", "HDV", "AHDV"}}
	for _, domain := range []int64{100, 1000, 10_000, 0} {
		basics := basicWindows(sc.rows/5000, domain)
		row := table.Row{domain}
		if domain == 0 {
			row[0] = "no repeats"
		}
		var agreed [basicsInStream]int64
		for i, c := range counters {
			counts, ns := replay(sc, c.new, &basics)
			if i > 0 && counts != agreed {
				return fmt.Errorf("%s counts %v, and %s %v", c.name, counts, counters[0].name, agreed)
			}
			agreed = counts
			if plotted := byTime[domain]; plotted != nil {
				for b := range ns {
					plotted.add(c.name, float64((b+1)*basicSeconds), ns[b]/1e6)
				}
			}
			whenFull := median(ns[basicsInWindow:])
			row = append(row, duration(whenFull))
			if domain != 0 {
				byDomain.add(c.name, float64(domain), whenFull/1e6)
			}
		}
		rows = append(rows, row)
	}
	p.add("compound", markdown(rows))
	p.figures = append(p.figures, f)
	return nil
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
