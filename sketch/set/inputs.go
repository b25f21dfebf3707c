package set

import (
	"fmt"
	"slices"

	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/set"
	"github.com/lastseen-sql/lastseen/internal/algo/venn"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/exact"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
)

// vennsOf reports false unless all the inputs are pcsa sketches, or results of them.
func vennsOf(inputs []sketch.Sketch) ([]*venn.Set, bool) {
	sets := make([]*venn.Set, len(inputs))
	for i, input := range inputs {
		switch s := input.(type) {
		case *pcsa.Sketch:
			sets[i] = venn.Of((*matrix.Store)(s))
		case *Sketch:
			sets[i] = s.venn()
		}
		if sets[i] == nil {
			return nil, false
		}
	}
	return sets, true
}

func unite(sketches []sketch.Sketch) (*set.Set, error) {
	samples, err := samplesOf(sketches)
	if err != nil {
		return nil, err
	}
	united := samples[0]
	united.Normalize()
	for _, sample := range samples[1:] {
		united.Unite(sample)
	}
	return united, nil
}

// filter gives an operation each sketch's sample together with its count.
func filter(operation func([]set.Input) *set.Set) func([]sketch.Sketch) (*set.Set, error) {
	return func(sketches []sketch.Sketch) (*set.Set, error) {
		samples, err := samplesOf(sketches)
		if err != nil {
			return nil, err
		}
		inputs := make([]set.Input, len(sketches))
		for i, s := range sketches {
			e, err := total(s)
			if err != nil {
				return nil, err
			}
			inputs[i] = set.Input{Set: samples[i], Total: e}
		}
		return operation(inputs), nil
	}
}

// samplesOf names first a sketch that no expression takes, and only then a pcsa
// sketch among others.
func samplesOf(sketches []sketch.Sketch) ([]*set.Set, error) {
	samples := make([]*set.Set, len(sketches))
	var mixed error
	for i, s := range sketches {
		var err error
		samples[i], err = sampleOf(s)
		switch {
		case err == nil:
		case s != nil && s.Method() == "pcsa" && s.Kind() != sketch.KindRange:
			mixed = err
		default:
			return nil, err
		}
	}
	return samples, mixed
}

func sampleOf(s sketch.Sketch) (*set.Set, error) {
	if s == nil {
		return nil, fmt.Errorf("%w: a sketch is nil", sketch.ErrMismatch)
	}
	if result, ok := s.(*Sketch); ok && result.venn() == nil {
		clone := *result.state()
		clone.Hashes = slices.Clone(clone.Hashes)
		return &clone, nil
	}
	operand, ok := s.(Operand)
	if !ok || s.Kind() == sketch.KindSet {
		return nil, noSample(s)
	}
	hashes, theta, err := operand.ThetaSample()
	p := s.Params()
	_, isExact := s.(*exact.Sketch)
	return &set.Set{
		Params: sketch.Params{Eps: p.Eps, Confidence: p.Confidence, Exact: p.Exact},
		Hashes: hashes, Theta: theta, Exact: isExact, Limit: set.NoLimit,
	}, err
}

func noSample(s sketch.Sketch) error {
	advice := "use window sketches that all have method=pcsa, or that all have method=kskb or method=exact"
	switch s.Kind() {
	case sketch.KindUpdates:
		advice = "build it with method=sample"
	case sketch.KindRange:
		advice = "take a window sketch from it with distinct_within"
	}
	return fmt.Errorf("%w: kind %s, method %s holds no sample of its items: %s", sketch.ErrMismatch, s.Kind(), s.Method(), advice)
}

func total(s sketch.Sketch) (sketch.Estimate, error) {
	if timed, ok := s.(sketch.Timed); ok {
		return timed.Count(sketch.AllTime)
	}
	return s.(interface {
		Count() (sketch.Estimate, error)
	}).Count()
}
