// Package ahdv is AHDV, from section III.C of the paper named in package compound.
//
// Each basic window is a hash table, and one more, the paper's Estimate, lasts
// from count to count with each item's last basic window. A count stamps in the
// window that closed, and takes out the items whose last window has expired. The
// paper finds those by a scan of Estimate; they are all in the expired tables, so
// here only those are scanned, and a count takes time in two basic windows.
package ahdv

import (
	"github.com/lastseen-sql/lastseen/internal/algo/compound"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Counter implements [compound.Counter]. The zero value is empty.
type Counter struct {
	basics   compound.Queue[compound.Set]
	estimate map[sketch.Hash]int64 // nil before the first Close
	closed   int64
}

// Add implements [compound.Counter].
func (c *Counter) Add(item sketch.Hash, basic int64) {
	c.basics.At(basic).Add(item)
	if c.estimate == nil || basic > c.closed {
		return
	}
	// A late row missed its window's turn.
	if last, held := c.estimate[item]; !held || last < basic {
		c.estimate[item] = basic
	}
}

// Close implements [compound.Counter].
func (c *Counter) Close(first, last int64) int64 {
	fresh := 0 // the first basic window that Estimate lacks
	if c.estimate == nil {
		c.estimate = map[sketch.Hash]int64{}
	} else {
		for fresh = len(c.basics); fresh > 0 && c.basics[fresh-1].Number > c.closed; {
			fresh--
		}
	}
	for _, basic := range c.basics[fresh:] {
		for item := range basic.Items {
			c.estimate[item] = basic.Number
		}
	}
	for _, basic := range c.basics {
		if basic.Number >= first {
			break
		}
		for item := range basic.Items {
			if c.estimate[item] < first {
				delete(c.estimate, item)
			}
		}
	}
	c.basics.Expire(first)
	c.closed = last
	return int64(len(c.estimate))
}
