// Package ldv is LDV, from section III.A of the paper named in package compound.
//
// Each basic window is a chained list of its rows, repeats included. A count
// walks every row of the compound window and looks for its item in one more list,
// the paper's Estimate, adding it if it is not there. That is exact, and takes
// time in the rows times the distinct items: it is the paper's baseline.
package ldv

import (
	"github.com/lastseen-sql/lastseen/internal/algo/compound"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Counter implements [compound.Counter]. The zero value is empty.
type Counter struct {
	basics compound.Queue[*node]
}

type node struct {
	item sketch.Hash
	next *node
}

// Add implements [compound.Counter].
func (c *Counter) Add(item sketch.Hash, basic int64) {
	rows := c.basics.At(basic)
	*rows = &node{item, *rows}
}

// Close implements [compound.Counter].
func (c *Counter) Close(first, _ int64) (count int64) {
	c.basics.Expire(first)
	var estimate *node
	for _, basic := range c.basics {
		for row := basic.Items; row != nil; row = row.next {
			if !estimate.holds(row.item) {
				estimate = &node{row.item, estimate}
				count++
			}
		}
	}
	return count
}

func (n *node) holds(item sketch.Hash) bool {
	for n != nil && n.item != item {
		n = n.next
	}
	return n != nil
}
