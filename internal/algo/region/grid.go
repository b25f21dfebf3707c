// Package region is the state and the encoding of a range sketch: a grid, the rows
// of each cell that a pcsa sketch would keep, and the tree that groups the cells.
//
// Merging is a union, so the merge of the cells in a rectangle counts each item
// once. A blob also holds the merges of ever larger squares, and a query decodes
// only those along its edge. Package pcsa cites the sketch of a cell.
package region

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Grid cuts the plane into squares. Cell k of an axis starts at k times the side.
//
// That product is taken in decimal, as people mean it, and then rounded to a
// float64. In binary 0.3/0.1 is below 3, and 0.3 would fall in the cell before.
type Grid struct {
	side     float64
	digits   int64 // the side is digits·10^exponent
	exponent int
}

const minSide, maxSide = 1e-30, 1e30

// NewGrid returns the grid with cells of that side.
func NewGrid(side float64) (Grid, error) {
	if !(side >= minSide && side <= maxSide) {
		return Grid{}, fmt.Errorf("cell %v is out of range: use the side of a grid cell, a number from %v to %v", side, minSide, maxSide)
	}
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(side, 'e', -1, 64), "e")
	mantissa = strings.Replace(mantissa, ".", "", 1)
	digits, _ := strconv.ParseInt(mantissa, 10, 64)
	exponent, _ := strconv.Atoi(power)
	return Grid{side: side, digits: digits, exponent: exponent - len(mantissa) + 1}, nil
}

// Side is the side of a cell.
func (g Grid) Side() float64 { return g.side }

// beyond stands for every cell number that does not fit 32 bits.
const beyond = 1 << 32

// index is the number of the cell that holds x, which is not NaN.
func (g Grid) index(x float64) int64 {
	quotient := min(max(x/g.side, -beyond), beyond)
	nearest := math.RoundToEven(quotient)
	// Up to 2³² the quotient is off by less than 2e-6.
	if math.Abs(quotient-nearest) > 1e-5 {
		return int64(math.Floor(quotient))
	}
	k := int64(nearest)
	if x < g.border(k) {
		k--
	}
	return k
}

func (g Grid) border(k int64) float64 {
	// With both operands exact, one operation rounds correctly.
	const exactPowers = 22
	if product := float64(k) * float64(g.digits); math.Abs(product) < 1<<53 && max(g.exponent, -g.exponent) <= exactPowers {
		if g.exponent < 0 {
			return product / math.Pow10(-g.exponent)
		}
		return product * math.Pow10(g.exponent)
	}
	product := new(big.Int).Mul(big.NewInt(k), big.NewInt(g.digits))
	border, _ := strconv.ParseFloat(product.String()+"e"+strconv.Itoa(g.exponent), 64)
	return border
}

// Locate returns the cell that holds a point.
func (g Grid) Locate(x, y float64) (Code, error) {
	if math.IsNaN(x) || math.IsNaN(y) || math.IsInf(x, 0) || math.IsInf(y, 0) {
		return 0, fmt.Errorf("point (%v, %v) is not a pair of finite numbers: leave its row out", x, y)
	}
	column, row := g.index(x), g.index(y)
	if min(column, row) < math.MinInt32 || max(column, row) > math.MaxInt32 {
		return 0, fmt.Errorf("point (%v, %v) is over %d cells from the origin, so the grid is too fine: raise cell from %v",
			x, y, math.MaxInt32, g.side)
	}
	return CodeOf(int32(column), int32(row)), nil
}

// Box is a rectangle of cells, with both ends included.
type Box struct {
	Left, Bottom, Right, Top int64
}

// CheckRect refuses a rectangle that is reversed or has a NaN. Its sides may be infinite.
func CheckRect(x1, y1, x2, y2 float64) error {
	switch {
	case math.IsNaN(x1) || math.IsNaN(y1) || math.IsNaN(x2) || math.IsNaN(y2):
		return fmt.Errorf("the rectangle from (%v, %v) to (%v, %v) has a corner that is not a number", x1, y1, x2, y2)
	case x1 > x2 || y1 > y2:
		return fmt.Errorf("the rectangle from (%v, %v) to (%v, %v) is reversed: give x1, y1, x2, y2 with x1 <= x2 and y1 <= y2",
			x1, y1, x2, y2)
	}
	return nil
}

// Touched returns the cells that a rectangle touches.
func (g Grid) Touched(x1, y1, x2, y2 float64) (Box, error) {
	if err := CheckRect(x1, y1, x2, y2); err != nil {
		return Box{}, err
	}
	return Box{g.index(x1), g.index(y1), g.index(x2), g.index(y2)}, nil
}

// Covers reports whether all of other is in the box.
func (b Box) Covers(other Box) bool {
	return b.Left <= other.Left && other.Right <= b.Right && b.Bottom <= other.Bottom && other.Top <= b.Top
}

func (b Box) meets(other Box) bool {
	return b.Left <= other.Right && other.Left <= b.Right && b.Bottom <= other.Top && other.Bottom <= b.Top
}

func (b Box) union(other Box) Box {
	return Box{min(b.Left, other.Left), min(b.Bottom, other.Bottom), max(b.Right, other.Right), max(b.Top, other.Top)}
}
