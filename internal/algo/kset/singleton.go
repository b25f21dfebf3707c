// Package kset holds the parts of Sumit Ganguly's "Counting distinct items over
// update streams", section 2: TestSingleton, and the k-set that is built from it.
//
// A TestSingleton keeps three sums, from which it can tell whether one item is
// left in it, and which. A k-set sends each item to one TestSingleton in each of
// a few tables. If few items are left, however many came and went, some are
// alone in a bucket; taking those out leaves others alone, until all are found.
// Everything is a sum, so a deletion undoes an insertion to the bit.
package kset

// Item is a key, which is below 2⁶³, and a change to its total or the total itself.
type Item struct {
	Key   uint64
	Total int64
}

// ItemSize is the memory of an Item, in bytes.
const ItemSize = 16

// TestSingleton is the paper's m, U and V. The zero value is empty. Keeping
// Count from overflowing is the caller's job: see Volume.
type TestSingleton struct {
	Count int64  // the sum of the totals
	U, V  uint64 // the sums of total·key and total·key², modulo Prime
}

// BucketSize is the memory of a TestSingleton, in bytes.
const BucketSize = 24

// Card is how many items a TestSingleton holds.
type Card int

// The outcomes of the paper's TestCard.
const (
	Empty Card = iota
	Singleton
	Collision
)

func only(item Item) TestSingleton {
	u := item.Key
	if item.Total != 1 {
		u = mul(u, residue(item.Total))
	}
	return TestSingleton{Count: item.Total, U: u, V: mul(u, item.Key)}
}

// With is the paper's TestSingletonUpdate.
func (t TestSingleton) With(item Item) TestSingleton { return t.Plus(only(item)) }

// Plus returns the TestSingleton of both streams.
func (t TestSingleton) Plus(other TestSingleton) TestSingleton {
	return TestSingleton{Count: t.Count + other.Count, U: add(t.U, other.U), V: add(t.V, other.V)}
}

// negated is for remove alone: a zero sum becomes Prime. Removing the negation
// adds in fewer steps than Plus, for a change that goes to several buckets.
func (t TestSingleton) negated() TestSingleton {
	return TestSingleton{Count: -t.Count, U: Prime - t.U, V: Prime - t.V}
}

func (t *TestSingleton) remove(other TestSingleton) {
	t.Count -= other.Count
	t.U = sub(t.U, other.U)
	t.V = sub(t.V, other.V)
}

// Total returns Count.
func (t TestSingleton) Total() int64 { return t.Count }

// Card tests U² = Count·V, which says that the keys have no variance. Modulo
// Prime it is still never wrong about two items; three or more hashed keys pass
// for one by a chance of about 2⁻⁵⁰.
func (t TestSingleton) Card() Card {
	switch {
	case t == TestSingleton{}:
		return Empty
	case t.Count != 0 && mul(t.U, t.U) == mul(residue(t.Count), t.V):
		return Singleton
	}
	return Collision
}

// Item returns the item of a Singleton.
func (t TestSingleton) Item() Item { return Item{Key: divide(t.U, t.Count), Total: t.Count} }

// Negative reports whether the sums prove that some total is below zero.
func (t TestSingleton) Negative() bool { return t.Count < 0 || t.Count < 2 && t.Card() == Collision }
