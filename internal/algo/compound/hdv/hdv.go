// Package hdv is HDV, from section III.B of the paper named in package compound.
//
// Each basic window is a hash table, so it holds an item once. A count pours all
// the tables of the compound window into one more, the paper's Estimate. That is
// exact, and takes time in the size of the whole compound window.
package hdv

import (
	"maps"

	"github.com/lastseen-sql/lastseen/internal/algo/compound"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Counter implements [compound.Counter]. The zero value is empty.
type Counter struct {
	basics   compound.Queue[compound.Set]
	distinct int // at the last count, to size the next table
}

// Add implements [compound.Counter].
func (c *Counter) Add(item sketch.Hash, basic int64) { c.basics.At(basic).Add(item) }

// Close implements [compound.Counter].
func (c *Counter) Close(first, _ int64) int64 {
	c.basics.Expire(first)
	estimate := make(compound.Set, c.distinct)
	for _, basic := range c.basics {
		maps.Copy(estimate, basic.Items)
	}
	c.distinct = len(estimate)
	return int64(c.distinct)
}
