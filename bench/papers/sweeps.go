package main

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/jedib0t/go-pretty/v6/table"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/kskb"
	"github.com/lastseen-sql/lastseen/sketch/sefm"
	"github.com/lastseen-sql/lastseen/sketch/sepcsa"
)

// The defaults of the sweeps. The paper's eps is 0.02, which takes six times the arrays.
const (
	paperEps, paperDelta = 0.05, 0.05
	paperLength          = 32
	paperZeta            = 100
)

// contender is a method of the paper, sized as its section 5 does.
type contender struct {
	name, parameters string
	entries          int // by the paper's Theorem 1, or zero if that depends on the rows
	newSketch        maker
}

// contenders has SE-PCSA first, so that it keeps its colour where it is alone.
func contenders(delta float64, zeta int) []contender {
	k, copies := int(math.Round(2/paperEps/paperEps)), math.Log2(1/delta)
	l, subsketches := int(math.Ceil(float64(k)*copies)), int(math.Ceil(copies))
	listed := sketch.Params{Eps: paperEps, Exact: 1 / paperEps}
	entries := l*paperLength + listed.Exact
	return []contender{
		{"SE-PCSA", fmt.Sprintf("l = %d, ζ = %d", l, zeta), entries, func() (sketch.Window, error) {
			return sepcsa.NewWithShape(listed, sepcsa.Shape{Arrays: l, Length: paperLength, Zeta: zeta})
		}},
		{"SE-FM", fmt.Sprintf("l = %d", l), entries, func() (sketch.Window, error) {
			return sefm.NewWithShape(listed, sefm.Shape{Arrays: l, Length: paperLength})
		}},
		{"k-SKB", fmt.Sprintf("l = %d, k = %d", subsketches, k), 0, func() (sketch.Window, error) {
			return kskb.NewWithShape(sketch.Params{Eps: paperEps}, kskb.Shape{Subsketches: subsketches, K: k})
		}},
	}
}

func (c contender) run(t trial) (outcome, error) {
	o, err := t.run(c.newSketch, paperEps)
	o.entries = cmp.Or(o.entries, c.entries)
	return o, err
}

func paperParameters(sc scale, p *page) error {
	t := newTrial(sc, randomTimes)
	rows := []table.Row{append(table.Row{"method", "parameters", "entries"}, outcomeHeader...)}
	for _, c := range contenders(paperDelta, paperZeta) {
		o, err := c.run(t)
		if err != nil {
			return err
		}
		rows = append(rows, append(table.Row{c.name, c.parameters, o.entries}, o.cells()...))
	}
	p.add("paper", markdown(rows))
	return nil
}

// paperSweeps varies one thing at a time, as the paper's Figures 13, 14, 16 and 18 do.
func paperSweeps(sc scale, p *page) error {
	f := figure{name: "sweeps", columns: 2}
	for _, sweep := range []func(scale) ([]panel, error){sweepDelta, sweepSize, sweepRepeats, sweepZeta} {
		panels, err := sweep(sc)
		if err != nil {
			return err
		}
		f.panels = append(f.panels, panels...)
	}
	p.figures = append(p.figures, f)
	p.notes = append(p.notes, section{"sweeps", f.table()})
	return nil
}

const errorAxis = "error, % (root mean square)"

func sweepDelta(sc scale) ([]panel, error) {
	t := newTrial(sc, randomTimes)
	space, accuracy := panel{x: "1 − δ", y: "entries, thousands", fromZero: true}, panel{x: "1 − δ", y: errorAxis, fromZero: true}
	for _, delta := range []float64{0.2, 0.1, 0.05, 0.01} {
		for _, c := range contenders(delta, paperZeta) {
			o, err := c.run(t)
			if err != nil {
				return nil, err
			}
			space.add(c.name, 1-delta, float64(o.entries)/1e3)
			accuracy.add(c.name, 1-delta, 100*o.rms)
		}
	}
	return []panel{space, accuracy}, nil
}

func sweepSize(sc scale) ([]panel, error) {
	space, accuracy := panel{x: "rows", y: "entries to 100 rows", logX: true, logY: true}, panel{x: "rows", y: errorAxis, fromZero: true, logX: true}
	for _, rows := range []int{sc.rows / 1000, sc.rows / 250, sc.rows / 100, sc.rows / 20} {
		s := newStream(rows, randomTimes)
		for _, c := range contenders(paperDelta, paperZeta) {
			o, err := c.run(trial{sc, s, s})
			if err != nil {
				return nil, err
			}
			space.add(c.name, float64(rows), 100*float64(o.entries)/float64(rows))
			accuracy.add(c.name, float64(rows), 100*o.rms)
		}
	}
	return []panel{space, accuracy}, nil
}

func sweepRepeats(sc scale) ([]panel, error) {
	add := panel{x: "share of repeats", y: "add, ns", logY: true}
	for _, share := range []float64{0, 0.2, 0.4, 0.6, 0.8} {
		t := trial{scale: sc, long: repeating(sc.rows/10, share)}
		for _, c := range contenders(paperDelta, paperZeta) {
			var o outcome
			if err := t.cost(c.newSketch, &o); err != nil {
				return nil, err
			}
			add.add(c.name, share, o.add)
		}
	}
	return []panel{add}, nil
}

func sweepZeta(sc scale) ([]panel, error) {
	t := newTrial(sc, randomTimes)
	accuracy := panel{x: "ζ", y: errorAxis, fromZero: true, logX: true}
	for _, zeta := range []int{1, 5, 10, 50, 100, 500} {
		c := contenders(paperDelta, zeta)[0]
		o, err := c.run(t)
		if err != nil {
			return nil, err
		}
		accuracy.add(c.name, float64(zeta), 100*o.rms)
	}
	return []panel{accuracy}, nil
}

// table has the points of every line.
func (f figure) table() string {
	rows := []table.Row{{"measure", "against", "method", "points"}}
	for _, panel := range f.panels {
		for _, l := range panel.lines {
			var points []string
			for _, point := range l.points {
				points = append(points, fmt.Sprintf("%.6g: %.3g", point.X, point.Y))
			}
			rows = append(rows, table.Row{panel.y, panel.x, l.name, strings.Join(points, ", ")})
		}
	}
	return markdown(rows)
}
