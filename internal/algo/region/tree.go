package region

import (
	"math"
	"math/bits"
	"slices"
)

// Code names a cell by its Morton code: the bits of its column and row, each
// plus 2³¹, interleaved with the column's in the even places. The cells of any
// square of a quadtree then have consecutive codes.
type Code uint64

// CodeOf returns the code of a cell.
func CodeOf(column, row int32) Code { return Code(spread(column) | spread(row)<<1) }

// Box returns the cell alone.
func (c Code) Box() Box {
	column, row := gather(uint64(c)), gather(uint64(c)>>1)
	return Box{column, row, column, row}
}

func spread(n int32) uint64 {
	x := uint64(int64(n) - math.MinInt32)
	x = (x | x<<16) & 0x0000ffff0000ffff
	x = (x | x<<8) & 0x00ff00ff00ff00ff
	x = (x | x<<4) & 0x0f0f0f0f0f0f0f0f
	x = (x | x<<2) & 0x3333333333333333
	return (x | x<<1) & 0x5555555555555555
}

func gather(x uint64) int64 {
	x &= 0x5555555555555555
	x = (x | x>>1) & 0x3333333333333333
	x = (x | x>>2) & 0x0f0f0f0f0f0f0f0f
	x = (x | x>>4) & 0x00ff00ff00ff00ff
	x = (x | x>>8) & 0x0000ffff0000ffff
	return int64(uint32(x|x>>16)) + math.MinInt32
}

// minParts is how many nodes a square must replace to become one itself. On a
// full grid that groups 8 by 8. With 150 rows to a cell the groups add a quarter
// to the blob, where every level of the quadtree would add one and a half times
// it; a query merges up to seven rows of nodes along each edge in return.
const minParts = 32

// Node is a cell, or a group that stands for all of its parts.
type Node struct {
	Box   Box     // the least that covers its cells
	Parts []int32 // nil for a cell
}

// Tree is the hierarchy over a set of cells, which alone decides its shape.
type Tree struct {
	// Nodes has the cells by code, and each group right after its last part.
	Nodes []Node
	// Roots are the nodes that are part of no group.
	Roots []int32
}

// NewTree builds the tree over distinct codes in rising order.
func NewTree(codes []Code) *Tree {
	t := &Tree{Nodes: make([]Node, 0, len(codes)+len(codes)/(minParts-1))}
	if len(codes) > 0 {
		t.addSquare(codes)
	}
	return t
}

// addSquare leaves in Roots the nodes that make up the least square around codes.
func (t *Tree) addSquare(codes []Code) {
	first := len(t.Roots)
	if len(codes) == 1 {
		t.push(Node{Box: codes[0].Box()})
		return
	}
	quadrant := Code(1) << ((bits.Len64(uint64(codes[0]^codes[len(codes)-1])) - 1) &^ 1)
	for len(codes) > 0 {
		end, found := slices.BinarySearch(codes, codes[0]|(quadrant-1))
		if found {
			end++
		}
		t.addSquare(codes[:end])
		codes = codes[end:]
	}
	if parts := t.Roots[first:]; len(parts) >= minParts {
		group := Node{Box: t.Nodes[parts[0]].Box, Parts: slices.Clone(parts)}
		for _, part := range parts {
			group.Box = group.Box.union(t.Nodes[part].Box)
		}
		t.Roots = t.Roots[:first]
		t.push(group)
	}
}

func (t *Tree) push(node Node) {
	t.Roots = append(t.Roots, int32(len(t.Nodes)))
	t.Nodes = append(t.Nodes, node)
}

// Cover returns the fewest nodes that hold exactly the cells in a box.
func (t *Tree) Cover(box Box) []int32 { return t.cover(nil, t.Roots, box) }

func (t *Tree) cover(found, nodes []int32, box Box) []int32 {
	for _, i := range nodes {
		switch node := &t.Nodes[i]; {
		case box.Covers(node.Box):
			found = append(found, i)
		case box.meets(node.Box):
			found = t.cover(found, node.Parts, box)
		}
	}
	return found
}
