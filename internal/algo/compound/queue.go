package compound

import (
	"cmp"
	"slices"
)

// Basic is a basic window: the paper's one timestamp, and its items.
type Basic[Items any] struct {
	Number int64
	Items  Items
}

// Queue holds the basic windows that have rows, oldest first. The zero value is empty.
type Queue[Items any] []Basic[Items]

// At returns the items of a basic window, which it starts as the zero value if
// need be. The pointer is valid until the queue next changes.
func (q *Queue[Items]) At(number int64) *Items {
	i := len(*q) - 1
	if i < 0 || (*q)[i].Number != number {
		var found bool
		i, found = slices.BinarySearchFunc(*q, number, func(b Basic[Items], n int64) int { return cmp.Compare(b.Number, n) })
		if !found {
			*q = slices.Insert(*q, i, Basic[Items]{Number: number})
		}
	}
	return &(*q)[i].Items
}

// Expire drops the basic windows before first.
func (q *Queue[Items]) Expire(first int64) {
	for len(*q) > 0 && (*q)[0].Number < first {
		(*q)[0] = Basic[Items]{}
		*q = (*q)[1:]
	}
}
