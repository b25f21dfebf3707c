package main

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"time"

	"github.com/jedib0t/go-pretty/v6/table"

	"github.com/lastseen-sql/lastseen/internal/spec"
	"github.com/lastseen-sql/lastseen/internal/testkit/cputime"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/kskb"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

type maker func() (sketch.Window, error)

func asInSQL(method string, eps float64) maker {
	return func() (sketch.Window, error) {
		settings, err := spec.Parse(sketch.KindWindow, eps, "method="+method)
		if err != nil {
			return nil, err
		}
		s, err := settings.New()
		window, _ := s.(sketch.Window)
		return window, err
	}
}

// outcome is how one method at one setting did on one kind of stream.
type outcome struct {
	rms, missed  float64 // the relative error, and the share of answers beyond eps
	blob, memory float64 // bytes
	add, query   float64 // nanoseconds
	entries      int     // of a kskb sketch
}

// trial has a long stream for sizes and times, and a shorter one that is fed many
// times for the error: the answers of one sketch err together.
type trial struct {
	scale
	long, short stream
}

func newTrial(sc scale, model timeModel) trial {
	return trial{sc, newStream(sc.rows/10, model), newStream(sc.rows/50, model)}
}

// each returns the nanoseconds for one of the ops that work does.
func (sc scale) each(ops int, work func() error) (ns float64, err error) {
	runtime.GC() // one contender's garbage is not the next one's cost
	var spent time.Duration
	done := 0
	for ; err == nil && (done == 0 || spent < sc.least); done += ops {
		spent += cputime.Of(func() { err = work() })
	}
	return float64(spent) / float64(done), err
}

func (t *trial) run(newSketch maker, eps float64) (o outcome, err error) {
	if err := t.cost(newSketch, &o); err != nil {
		return o, err
	}
	answers := float64(t.trials * len(t.short.questions))
	for salt := range int64(t.trials) {
		s, err := newSketch()
		if err != nil {
			return o, err
		}
		t.short.feed(s, salt)
		prepare(s)
		for _, q := range t.short.questions {
			e, err := s.Count(q.since)
			if err != nil {
				return o, err
			}
			off := math.Abs(float64(e.Count)/float64(q.answer) - 1)
			o.rms += off * off / answers
			if off > eps {
				o.missed += 1 / answers
			}
		}
	}
	o.rms = math.Sqrt(o.rms)
	return o, nil
}

func (t *trial) cost(newSketch maker, o *outcome) (err error) {
	var s sketch.Window
	o.add, err = t.each(len(t.long.items), func() (err error) {
		s, err = newSketch()
		if err == nil {
			t.long.feed(s, 0)
		}
		return err
	})
	if err != nil {
		return err
	}
	o.memory = float64(s.Size())
	if band, ok := s.(*kskb.Sketch); ok {
		o.entries = band.Len()
	}
	blob, encodeErr := sketchcodec.Encode(s)
	o.blob = float64(len(blob))
	prepare(s)
	o.query, err = t.each(len(t.long.questions), func() error {
		for _, q := range t.long.questions {
			if _, err := s.Count(q.since); err != nil {
				return err
			}
		}
		return nil
	})
	return errors.Join(encodeErr, err)
}

// prepare builds the index that a statement's repeated queries would get.
func prepare(s sketch.Window) {
	if s, ok := s.(interface{ Prepare() }); ok {
		s.Prepare()
	}
	_, _ = s.Count(sketch.AllTime) // some methods build theirs at the first count
}

var outcomeHeader = table.Row{"error", "beyond eps", "blob", "memory", "add", "query"}

func (o outcome) cells() table.Row {
	return table.Row{
		fmt.Sprintf("%.2f%%", 100*o.rms), fmt.Sprintf("%.1f%%", 100*o.missed),
		byteSize(o.blob), byteSize(o.memory), duration(o.add), duration(o.query),
	}
}

func sweepEps(sc scale, p *page) error {
	rows := []table.Row{append(table.Row{"method"}, outcomeHeader...)}
	for _, model := range []timeModel{randomTimes, zipfTimes} {
		t := newTrial(sc, model)
		f := figure{name: strings.ToLower(model.name), columns: 2, panels: []panel{
			{x: "eps", y: errorAxis}, {x: "eps", y: "blob, KB", logY: true},
			{x: "eps", y: "million rows added a second", logY: true}, {x: "eps", y: "query, µs", logY: true},
		}}
		for _, method := range []string{"pcsa", "sefm", "sepcsa", "kskb", "exact"} {
			var o outcome
			for i, eps := range []float64{sketch.DefaultEps, 0.03, 0.05, 0.07, 0.1} {
				if i == 0 || method != "exact" {
					var err error
					if o, err = t.run(asInSQL(method, eps), eps); err != nil {
						return err
					}
				}
				if i == 0 && model.name == randomTimes.name {
					rows = append(rows, append(table.Row{"`" + method + "`"}, o.cells()...))
				}
				for at, y := range []float64{100 * o.rms, o.blob / 1e3, 1e3 / o.add, o.query / 1e3} {
					f.panels[at].add(method, eps, y)
				}
			}
		}
		p.figures = append(p.figures, f)
	}
	p.add("methods", markdown(rows))
	return nil
}
