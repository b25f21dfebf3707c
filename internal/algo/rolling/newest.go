package rolling

import "github.com/lastseen-sql/lastseen/internal/algo/recent"

// newestItems is the exact list of a frame, in constant time for each row.
//
// It keeps the last position of the frame's items in two generations. Once the
// young one alone has more than limit items, a frame that reaches back to its
// beginning is too large to count exactly, and any other frame has no item in
// the old generation, which can therefore be dropped.
type newestItems struct {
	limit      int
	young, old map[recent.Key]int64 // no item is in both
	youngFrom  int64                // the position at which young began
	floor      int64                // a frame that starts at or before it has over limit items
}

func newNewestItems(list *recent.List, limit int, next int64) newestItems {
	n := newestItems{limit: limit, young: map[recent.Key]int64{}, old: map[recent.Key]int64{}, youngFrom: next, floor: list.Floor()}
	for _, e := range list.Entries() {
		n.old[e.Key] = e.Time
	}
	return n
}

func (n *newestItems) add(key recent.Key, position int64) {
	delete(n.old, key)
	n.young[key] = position
	if len(n.young) > n.limit {
		clear(n.old)
		n.young, n.old = n.old, n.young
		n.floor, n.youngFrom = n.youngFrom, position+1
	}
}

func (n *newestItems) remove(key recent.Key, position int64) {
	if position < n.floor {
		return
	}
	generation := n.old
	if position >= n.youngFrom {
		generation = n.young
	}
	if last, held := generation[key]; held && last == position {
		delete(generation, key)
	}
}

// count returns the items of the frame that begins at start, if they are at most limit.
func (n *newestItems) count(start int64) (count int, exact bool) {
	count = len(n.young) + len(n.old)
	return count, start > n.floor && count <= n.limit
}
