package main

import (
	"errors"
	"math/rand/v2"

	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
)

func addSingly(params sketch.Params, items, times []int64) (*pcsa.Sketch, error) {
	s, err := pcsa.New(params)
	if err != nil {
		return nil, err
	}
	for i, item := range items {
		s.Add(sketch.HashInt(item), times[i])
	}
	return s, nil
}

// adding times one way to fill a sketch. The count at the end folds in the last
// buffered rows.
func adding(fill func(*pcsa.Sketch) error) func() error {
	return func() error {
		s, err := pcsa.New(sketch.Params{})
		if err == nil {
			err = fill(s)
		}
		if err == nil {
			_, err = s.Count(sketch.AllTime)
		}
		return err
	}
}

func addSuite(a *arena) error {
	items, times := workload.Items(a.rows), workload.Times(a.rows, a.rows)
	shuffled := workload.Times(a.rows, a.rows)
	rand.New(rand.NewPCG(1, 1)).Shuffle(a.rows, func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })

	// Both sides read the same 36 bytes a row from one block of memory.
	const width = 36
	block := make([]byte, 0, width*a.rows)
	for _, item := range items {
		block = append(block, workload.Text(item)...)
	}
	asString := string(block)
	texts, strings := make([][]byte, a.rows), make([]string, a.rows)
	for i := range texts {
		texts[i], strings[i] = block[i*width:][:width], asString[i*width:][:width]
	}

	rivals := func(among []peer, ints []int64, texts [][]byte) (rivals []rival) {
		for _, p := range among {
			rivals = append(rivals, rival{name: p.name, target: 1, run: func() error { _, err := p.build(ints, texts); return err }})
		}
		return rivals
	}
	singly := func(times []int64) func() error {
		return adding(func(s *pcsa.Sketch) error {
			for i, item := range items {
				s.Add(sketch.HashInt(item), times[i])
			}
			return nil
		})
	}
	axiom, batchRivals := peers[:1], rivals(peers, items, nil)
	batchRivals[0].target = 0.6
	return errors.Join(
		a.race("add an integer", a.rows, singly(times), rivals(axiom, items, nil)...),
		a.race("add an integer, times shuffled", a.rows, singly(shuffled), rivals(axiom, items, nil)...),
		a.race("add a text", a.rows, adding(func(s *pcsa.Sketch) error {
			for i, text := range texts {
				s.Add(sketch.HashText(text), times[i])
			}
			return nil
		}), rivals(axiom, nil, texts)...),
		a.race("add integers in a batch", a.rows, adding(func(s *pcsa.Sketch) error { return s.AddInts(items, times) }), batchRivals...),
		a.race("add texts in a batch", a.rows, adding(func(s *pcsa.Sketch) error { return s.AddStrings(strings, times) }), rivals(peers, nil, texts)...),
	)
}
