package kset

import (
	"cmp"
	"slices"
)

// Table is the paper's k-set. It is not safe for concurrent use.
type Table struct {
	Shape
	Sums []TestSingleton // one for each bucket, table after table
}

// NewTable returns an empty k-set.
func NewTable(shape Shape) *Table {
	return &Table{Shape: shape, Sums: make([]TestSingleton, shape.Buckets())}
}

// Add is the paper's KSetUpdate, for each of the changes.
func (t *Table) Add(changes ...Item) {
	if t.Tables == usualTables && t.Width == usualWidth {
		addUsual((*[usualTables * usualWidth]TestSingleton)(t.Sums), changes)
		return
	}
	for _, change := range changes {
		undo, scrambled := only(change).negated(), scramble(change.Key)
		for table := range t.Tables {
			t.Sums[t.bucket(scrambled, table)].remove(undo)
		}
	}
}

// The shape of a default counters sketch, whose updates are mostly addUsual.
const usualTables, usualWidth = 6, 128

// addUsual is unrolled over constants, which leaves no bounds to check.
func addUsual(sums *[usualTables * usualWidth]TestSingleton, changes []Item) {
	for _, change := range changes {
		u := change.Key
		if change.Total != 1 {
			u = mul(u, residue(change.Total))
		}
		undo := TestSingleton{Count: change.Total, U: u, V: mul(u, change.Key)}.negated()
		scrambled := scramble(change.Key)
		sums[0*usualWidth+scrambled>>(0*tableShift)%usualWidth].remove(undo)
		sums[1*usualWidth+scrambled>>(1*tableShift)%usualWidth].remove(undo)
		sums[2*usualWidth+scrambled>>(2*tableShift)%usualWidth].remove(undo)
		sums[3*usualWidth+scrambled>>(3*tableShift)%usualWidth].remove(undo)
		sums[4*usualWidth+scrambled>>(4*tableShift)%usualWidth].remove(undo)
		sums[5*usualWidth+scrambled>>(5*tableShift)%usualWidth].remove(undo)
	}
}

// Merge adds a k-set that differs at most by being wider.
func (t *Table) Merge(other *Table) {
	for table := range t.Tables {
		sums := t.Sums[table*t.Width:][:t.Width]
		for i, b := range other.Sums[table*other.Width:][:other.Width] {
			sums[i&(t.Width-1)] = sums[i&(t.Width-1)].Plus(b)
		}
	}
}

// Retrieve is the paper's RetrSet: every item whose total is not zero, by key,
// or false if they cannot all be found. It never returns a part of them.
//
// The paper reads the singletons once, and verifies that their totals add up.
// Here each is also subtracted, which frees others and needs far fewer buckets,
// and the verification is that nothing remains, which holds up against
// negative totals too.
func (t *Table) Retrieve() ([]Item, bool) {
	var items []Item
	rest := *t
	t.visit(func(index int) (uint64, bool) {
		// Each item empties a bucket for good, so only forged sums yield more.
		if rest.Sums[index].Card() != Singleton || len(items) == len(t.Sums) {
			return 0, false
		}
		item := rest.Sums[index].Item()
		scrambled := scramble(item.Key)
		if !t.takes(item.Key) || t.bucket(scrambled, index/t.Width) != index {
			return 0, false
		}
		if items == nil {
			rest.Sums = slices.Clone(t.Sums)
		}
		rest.Add(Item{item.Key, -item.Total})
		items = append(items, item)
		return scrambled, true
	})
	if slices.ContainsFunc(rest.Sums, func(b TestSingleton) bool { return b != TestSingleton{} }) {
		return nil, false
	}
	if _, fits := volumeOfItems(items); !fits {
		return nil, false
	}
	items = combine(items)
	return items, true
}

// combine sorts items by key, sums the changes of each and drops what cancels.
func combine(items []Item) []Item {
	slices.SortFunc(items, func(a, b Item) int { return cmp.Compare(a.Key, b.Key) })
	kept := items[:0]
	for _, item := range items {
		last := len(kept) - 1
		if last < 0 || kept[last].Key != item.Key {
			kept = append(kept, item)
			continue
		}
		kept[last].Total += item.Total
		if kept[last].Total == 0 {
			kept = kept[:last]
		}
	}
	return kept
}

// volume covers each table, and reports whether they all fit and agree on the
// sums of the whole stream.
func (t *Table) volume() (most Volume, sound bool) {
	var first TestSingleton
	for table := range t.Tables {
		var v Volume
		var whole TestSingleton
		for _, b := range t.Sums[table*t.Width:][:t.Width] {
			if b.U >= Prime || b.V >= Prime || !v.Add(VolumeOf(b.Count)) {
				return most, false
			}
			whole = whole.Plus(b)
		}
		if table == 0 {
			first = whole
		} else if whole != first {
			return most, false
		}
		most = most.Max(v)
	}
	return most, true
}
