package kset

import (
	"cmp"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestFieldAgreesWithBigInt(t *testing.T) {
	random := rand.New(rand.NewPCG(9001, 0))
	values := []uint64{0, 1, 2, primeGap, 1 << 32, 1<<63 - 1, 1 << 63, Prime - primeGap, Prime - 2, Prime - 1}
	for range 100 {
		values = append(values, random.Uint64N(Prime)>>random.IntN(2)>>(random.IntN(2)*random.IntN(63)))
	}
	prime := new(big.Int).SetUint64(Prime)
	if !prime.ProbablyPrime(0) {
		t.Fatal("the modulus is not prime")
	}
	for _, a := range values {
		for _, b := range values {
			x, y, n := new(big.Int).SetUint64(a), new(big.Int).SetUint64(b), int64(b)
			check := func(operation string, got uint64, want *big.Int) {
				want.Mod(want, prime)
				if got != want.Uint64() {
					t.Fatalf("%d %s %d: got %d, want %d", a, operation, b, got, want)
				}
			}
			check("+", add(a, b), new(big.Int).Add(x, y))
			check("-", sub(a, b), new(big.Int).Sub(x, y))
			check("*", mul(a, b), new(big.Int).Mul(x, y))
			check("* signed", mul(a, residue(n)), new(big.Int).Mul(x, big.NewInt(n)))
			if n != 0 {
				check("/ signed", divide(a, n), new(big.Int).Mul(x, new(big.Int).ModInverse(big.NewInt(n), prime)))
			}
		}
	}
}

func TestTestSingleton(t *testing.T) {
	const top = math.MaxInt64
	for name, c := range map[string]struct {
		changes  []Item
		card     Card
		item     Item
		negative bool
	}{
		"nothing":          {card: Empty},
		"come and gone":    {changes: []Item{{7, 2}, {9, 1}, {7, -2}, {9, -1}}, card: Empty},
		"key zero":         {changes: []Item{{0, 3}}, card: Singleton, item: Item{0, 3}},
		"one left":         {changes: []Item{{7, 2}, {9, 4}, {7, -2}, {9, 1}}, card: Singleton, item: Item{9, 5}},
		"the largest":      {changes: []Item{{top, top}}, card: Singleton, item: Item{top, top}},
		"one deleted":      {changes: []Item{{top, -6}}, card: Singleton, item: Item{top, -6}, negative: true},
		"a whole mean":     {changes: []Item{{6, 1}, {8, 1}}, card: Collision},
		"equal in 64 bits": {changes: []Item{{0, 1}, {1 << 32, 1}}, card: Collision},
		"a sum of zero":    {changes: []Item{{6, 1}, {8, -1}}, card: Collision, negative: true},
		"a sum of one":     {changes: []Item{{6, 2}, {8, -1}}, card: Collision, negative: true},
	} {
		var s TestSingleton
		for _, change := range c.changes {
			s = s.With(change)
		}
		if s.Card() != c.card || s.Negative() != c.negative || c.card == Singleton && s.Item() != c.item {
			t.Errorf("%s: %+v has card %d, negative %v", name, s, s.Card(), s.Negative())
		}
	}
}

func randomItems(random *rand.Rand, n int) []Item {
	items := make([]Item, n)
	for i := range items {
		items[i] = Item{Key: random.Uint64() >> 1, Total: (1 + random.Int64N(1000)) * (1 - 2*random.Int64N(2))}
	}
	slices.SortFunc(items, func(a, b Item) int { return cmp.Compare(a.Key, b.Key) })
	return items
}

func TestRetrieveGivesAllOrNothing(t *testing.T) {
	random, shape := rand.New(rand.NewPCG(9001, 1)), Shape{Tables: 4, Width: 8, High: 1 << 63}
	outcomes := map[bool]int{}
	for trial := range 4000 {
		table, live, gone := NewTable(shape), randomItems(random, trial%40), randomItems(random, 50)
		for _, item := range slices.Concat(gone, live) {
			table.Add(item)
		}
		for _, item := range gone {
			table.Add(Item{item.Key, -item.Total})
		}
		before := slices.Clone(table.Sums)
		items, complete := table.Retrieve()
		if complete && !slices.Equal(items, live) || !complete && items != nil || !slices.Equal(table.Sums, before) {
			t.Fatalf("%v: got %v, %v", live, items, complete)
		}
		if shape.retrievable(live) != complete {
			t.Fatalf("%v: retrieval gives %v, but not the test for it", live, complete)
		}
		outcomes[complete]++
	}
	if outcomes[true] < 1000 || outcomes[false] < 1000 {
		t.Errorf("the trials were one-sided: %v", outcomes)
	}
}

// Far below its capacity a k-set fails when two items share every bucket. That
// is too rare to see in the shapes in use, so the formula is checked on smaller ones.
func TestFailuresAreAsRareAsSharedBuckets(t *testing.T) {
	const trials = 200_000
	random := rand.New(rand.NewPCG(9001, 2))
	for _, shape := range []Shape{{Tables: 6, Width: 4}, {Tables: 4, Width: 16}} {
		items, failures := make([]Item, shape.Width), 0.0
		for range trials {
			for i := range items {
				items[i].Key = random.Uint64() >> 14
			}
			if !shape.peels(items) {
				failures++
			}
		}
		want := trials * float64(len(items)*(len(items)-1)/2) / math.Pow(float64(shape.Width), float64(shape.Tables))
		if failures < 0.8*want || failures > 1.25*want {
			t.Errorf("%+v: %v failures, want about %.0f", shape, failures, want)
		}
	}
}

// Above 2¹¹ buckets the tables share bits of the scrambled key.
func TestWideTablesHoldAsMuch(t *testing.T) {
	random := rand.New(rand.NewPCG(9001, 3))
	const perColumn = 3
	for _, tables := range []int{4, 6} {
		shape := Shape{Tables: tables, Width: 1 << 16}
		if !shape.peels(randomItems(random, perColumn*shape.Width)) {
			t.Errorf("%+v cannot give back %d items to a column", shape, perColumn)
		}
	}
}
