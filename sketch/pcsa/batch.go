package pcsa

import (
	"fmt"

	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/sketch"
)

// AddInts adds items[i] at times[i], as [Sketch.Add] with [sketch.HashInt] would.
func (s *Sketch) AddInts(items, times []int64) error {
	return addBatch(s.store(), items, times, sketch.HashInt, func(rows []matrix.Row, items, times []int64) {
		for i, item := range items {
			rows[i] = matrix.Row{Item: sketch.HashInt(item), Time: times[i]}
		}
	})
}

// AddStrings adds items[i] at times[i], as [Sketch.Add] with [sketch.HashString] would.
func (s *Sketch) AddStrings(items []string, times []int64) error {
	return addBatch(s.store(), items, times, sketch.HashString, func(rows []matrix.Row, items []string, times []int64) {
		for i, item := range items {
			rows[i] = matrix.Row{Item: sketch.HashString(item), Time: times[i]}
		}
	})
}

// addBatch takes a whole loop, so that no row pays for a call through a func.
func addBatch[Item int64 | string](store *matrix.Store, items []Item, times []int64,
	hash func(Item) sketch.Hash, fill func([]matrix.Row, []Item, []int64),
) error {
	if len(items) != len(times) {
		return fmt.Errorf("a batch has %d items and %d times: give one time for each item", len(items), len(times))
	}
	for len(items) > 0 {
		rows := store.Stage(len(items))
		fill(rows, items[:len(rows)], times)
		items, times = items[len(rows):], times[len(rows):]
		if len(items) > 0 {
			store.Add(hash(items[0]), times[0])
			items, times = items[1:], times[1:]
		}
	}
	return nil
}
