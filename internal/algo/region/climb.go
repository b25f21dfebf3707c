package region

import (
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/sketch"
)

// maxNodeEntries bounds the entries of all nodes together, and so the time to
// read a blob. The cells alone can have a third of it within the memory limit.
const maxNodeEntries = 3 * sketch.MaxSize / 16

// nodeBudget counts entries toward maxNodeEntries.
type nodeBudget int

func (b *nodeBudget) spend(node *matrix.Store) bool {
	// Real rows fill a matrix from the bottom, and leave less of it empty than
	// this. A forged one is charged for the memory that it makes us go through.
	entries := Entries(node)
	if cells := node.Matrix(); cells != nil && entries > 0 {
		entries = max(entries, len(cells.Dense())/8)
	}
	*b += nodeBudget(entries)
	return *b <= maxNodeEntries
}

// climber builds the sketch of every node of a tree, in the order of the nodes,
// and holds only those of the groups that are under way.
type climber struct {
	store *Store
	tree  *Tree
	// cell returns the sketch of a cell, and group sees that of a group. A nil
	// or a false stops the climb.
	cell  func(node int32, code Code) *matrix.Store
	group func(node int32, merged *matrix.Store) bool
	codes []Code // of the cells still to come
	held  int    // the memory of the groups under way
}

// maxHeld is more than groups take whose cells fit the memory limit.
const maxHeld = 2 * sketch.MaxSize

// merge returns the merge of some nodes, or nil if the climb was stopped.
func (c *climber) merge(nodes []int32) *matrix.Store {
	merged := c.store.Empty()
	c.held += merged.Size()
	for _, node := range nodes {
		var part *matrix.Store
		if parts := c.tree.Nodes[node].Parts; parts == nil {
			part, c.codes = c.cell(node, c.codes[0]), c.codes[1:]
		} else {
			part = c.merge(parts)
			if part != nil && !c.group(node, part) {
				return nil
			}
		}
		if part == nil {
			return nil
		}
		c.held -= merged.Size()
		Join(merged, part)
		c.held += merged.Size()
		if c.held > maxHeld {
			return nil
		}
	}
	c.held -= merged.Size()
	merged.Normalize()
	return merged
}
