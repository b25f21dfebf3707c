package fm_test

import (
	"errors"
	"math"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/sefm"
	"github.com/lastseen-sql/lastseen/sketch/sepcsa"
)

func must[S sketch.Window](s S, err error) S {
	if err != nil {
		panic(err)
	}
	return s
}

// word and itemWords follow the format's text, and share no code with the sketches.
func word(seed uint64, i int) uint64 {
	state := seed + uint64(i+1)*0xa0761d6478bd642f
	product := new(big.Int).Mul(new(big.Int).SetUint64(state), new(big.Int).SetUint64(state^0xe7037ed1a0b428db))
	return product.Uint64() ^ new(big.Int).Rsh(product, 64).Uint64()
}

func itemWords(item sketch.Hash) func(int) uint64 {
	seed := word(item.H0&(1<<48-1)|uint64(min(bits.LeadingZeros64(item.H1), 63))<<48, 0)
	return func(i int) uint64 { return word(seed, i) }
}

// The model is the paper's Algorithms 1 and 2, a row and an array at a time.
func TestAgreesWithThePapersAlgorithm(t *testing.T) {
	const l, k, zeta, rows = 100, 16, 30, 3000
	plain := must(sefm.NewWithShape(sketch.Params{Exact: 50}, sefm.Shape{Arrays: l, Length: k}))
	sampled := must(sepcsa.NewWithShape(sketch.Params{Exact: 50}, sepcsa.Shape{Arrays: l, Length: k, Zeta: zeta}))
	var plainModel, sampledModel [l][k]int64
	random := rand.New(rand.NewPCG(1, 2))
	for range rows {
		item, at := sketch.HashInt(random.Int64N(rows)), 1+random.Int64N(1000)
		plain.Add(item, at)
		sampled.Add(item, at)
		words := itemWords(item)
		for i := range l {
			level := 0
			for level < k-1 && words(i/64*64+level)>>(i%64)&1 == 0 {
				level++
			}
			plainModel[i][level] = max(plainModel[i][level], at)
		}
		for i := range zeta {
			cell := &sampledModel[uint32(words(i))%l][min(bits.LeadingZeros64(words(i)), k-1)]
			*cell = max(*cell, at)
		}
	}
	for _, c := range []struct {
		sketch interface {
			sketch.Window
			Prepare()
		}
		store *matrix.Store
		model *[l][k]int64
		scale float64
	}{{plain, (*matrix.Store)(plain), &plainModel, 1}, {sampled, (*matrix.Store)(sampled), &sampledModel, float64(l) / zeta}} {
		for _, prepare := range []func(){c.store.Settle, c.sketch.Prepare} {
			prepare()
			for since := int64(1); since < 900; since += 37 {
				runs := 0
				for i, array := range c.model {
					for level, at := range array {
						if got := c.store.Matrix().At(level*l + i); at != max(got.Time(), 0) {
							t.Fatalf("%s: array %d, level %d holds %d, want %d", c.sketch.Method(), i, level, got.Time(), at)
						}
					}
					for level := 0; level < k && array[level] >= since; level++ {
						runs++
					}
				}
				want := c.scale * math.Exp2(float64(runs)/l) / 0.77351
				// The corrections for bias are 0.31/l and half an item.
				if e, err := c.sketch.Count(since); err != nil || c.store.Runs(since) != runs || math.Abs(float64(e.Count)-want) > 0.0031*want+1 {
					t.Fatalf("%s since %d: %+v (error %v) from %d runs, want %.1f from %d", c.sketch.Method(), since, e, err, c.store.Runs(since), want, runs)
				}
			}
		}
		sketchtest.Blob(t, c.sketch)
	}
}

func TestEpsPicksTheFewestArrays(t *testing.T) {
	// (1.96 × 0.78 / 0.02)² is 5,843.
	if rows := (*matrix.Store)(must(sefm.New(sketch.Params{}))).Rows(); rows < 5830 || rows > 5856 {
		t.Errorf("sefm has %d arrays", rows)
	}
	if rows := (*matrix.Store)(must(sepcsa.New(sketch.Params{}))).Rows(); rows != 8192 {
		t.Errorf("sepcsa has %d arrays", rows)
	}
	if eps := must(sefm.NewWithShape(sketch.Params{Eps: 0.5}, sefm.Shape{Arrays: 5843})).Params().Eps; math.Abs(eps-0.02) > 0.0003 {
		t.Errorf("5,843 arrays report eps %v", eps)
	}
}

func TestFullArraysHaveNoUpperBound(t *testing.T) {
	s := must(sefm.NewWithShape(sketch.Params{}, sefm.Shape{Arrays: 16, Length: 16}))
	for i := range int64(500_000) {
		s.Add(sketch.HashInt(i), i)
	}
	if e, err := s.Count(sketch.AllTime); err != nil || e.Upper < 500_000 {
		t.Errorf("got %+v, %v", e, err)
	}
	sketchtest.Blob(t, s)
}

func TestRefusals(t *testing.T) {
	for want, c := range map[string]struct {
		params sketch.Params
		shape  sepcsa.Shape
	}{
		"arrays 15 is out of range": {shape: sepcsa.Shape{Arrays: 15}},
		"arrays -1 is out of range": {shape: sepcsa.Shape{Arrays: -1}},
		"length 65 is out of range": {shape: sepcsa.Shape{Length: 65}},
		"zeta -1 is out of range":   {shape: sepcsa.Shape{Zeta: -1}},
		"exact 20000 is too many":   {sketch.Params{Exact: 20_000}, sepcsa.Shape{Zeta: 4096}},
		"over 256 MiB":              {params: sketch.Params{Eps: 0.002, Confidence: 0.999999}},
	} {
		if _, err := sepcsa.NewWithShape(c.params, c.shape); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	s := must(sefm.New(sketch.Params{}))
	for _, other := range []sketch.Sketch{must(sefm.NewWithShape(sketch.Params{}, sefm.Shape{Arrays: 64})), must(sepcsa.New(sketch.Params{})), nil} {
		if err := s.Merge(other); !errors.Is(err, sketch.ErrMismatch) {
			t.Errorf("merging another shape or method: %v", err)
		}
	}
}
