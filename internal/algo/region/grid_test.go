package region

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

// The model multiplies exact fractions.
func TestAPointOnABorderBelongsToTheCellAbove(t *testing.T) {
	random := rand.New(rand.NewPCG(9001, 0))
	for _, text := range []string{"0.1", "0.01", "0.07", "0.000001", "0.25", "1", "2.5", "1000", "3e25", "7e-25", "0.016666666666666666"} {
		side, _ := new(big.Rat).SetString(text)
		nearest, _ := side.Float64()
		grid, err := NewGrid(nearest)
		if err != nil {
			t.Fatal(err)
		}
		for i := range int64(2000) {
			k := i - 500
			if i >= 1000 {
				k = int64(int32(random.Uint32()))
			}
			border, _ := new(big.Rat).Mul(side, big.NewRat(k, 1)).Float64()
			on, below, inside := grid.index(border), grid.index(math.Nextafter(border, math.Inf(-1))), grid.index(border+nearest/2)
			if on != k || below != k-1 || inside != k {
				t.Fatalf("cell %s, border %d at %v: got %d on it, %d below, %d inside", text, k, border, on, below, inside)
			}
		}
	}
}

func TestTheGridEndsAt32Bits(t *testing.T) {
	grid, _ := NewGrid(1)
	code, err := grid.Locate(math.MinInt32, math.MaxInt32+0.5)
	if want := (Box{math.MinInt32, math.MaxInt32, math.MinInt32, math.MaxInt32}); err != nil || code.Box() != want {
		t.Errorf("got %+v, %v", code.Box(), err)
	}
	for _, x := range []float64{math.MinInt32 - 0.5, math.MaxInt32 + 1, math.MaxFloat64, math.Inf(-1), math.NaN()} {
		if code, err := grid.Locate(0, x); err == nil {
			t.Errorf("%v is in cell %+v", x, code.Box())
		}
	}
	if box, err := grid.Touched(1e300, 0, math.Inf(1), 0); err != nil || box.Left <= math.MaxInt32 {
		t.Errorf("a rectangle beyond the grid touches %+v, %v", box, err)
	}
}

func (t *Tree) cellsOf(nodes []int32) (cells int64) {
	for _, node := range nodes {
		cells += max(t.cellsOf(t.Nodes[node].Parts), 1)
	}
	return cells
}

func TestACoverGrowsWithTheEdge(t *testing.T) {
	const half = 512
	var codes []Code
	for i := range int32(4 * half * half) {
		codes = append(codes, CodeOf(i%(2*half)-half, i/(2*half)-half))
	}
	slices.Sort(codes)
	tree := NewTree(codes)
	for _, reach := range []int64{15, 63, 127, 511} {
		// Ending one short of a power of two is the worst case.
		cover, side := tree.Cover(Box{-reach, -reach, reach - 1, reach - 1}), 2*reach
		if cells := tree.cellsOf(cover); cells != side*side || int64(len(cover)) > 8*4*side {
			t.Errorf("a square of side %d takes %d nodes with %d cells", side, len(cover), cells)
		}
	}
	if cover := tree.Cover(Box{0, 0, half, half}); len(cover) != 1 {
		t.Errorf("a quadrant takes %d nodes", len(cover))
	}
}
