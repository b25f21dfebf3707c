package pcsa

import (
	"fmt"

	"github.com/lastseen-sql/lastseen/internal/recent"
	"github.com/lastseen-sql/lastseen/internal/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
)

// AddInts adds items[i] at times[i], as [Sketch.Add] with [sketch.HashInt] would.
func (s *Sketch) AddInts(items, times []int64) error {
	return s.addBatch(len(items), len(times), func(entries []recent.Entry, from int) {
		items, times := items[from:][:len(entries)], times[from:][:len(entries)]
		for i := range entries {
			entries[i] = recent.Entry{Key: recent.KeyOf(sketch.HashInt(items[i])), Time: timeline.Clamp(times[i])}
		}
	})
}

// AddStrings adds items[i] at times[i], as [Sketch.Add] with [sketch.HashString] would.
func (s *Sketch) AddStrings(items []string, times []int64) error {
	return s.addBatch(len(items), len(times), func(entries []recent.Entry, from int) {
		items, times := items[from:][:len(entries)], times[from:][:len(entries)]
		for i := range entries {
			entries[i] = recent.Entry{Key: recent.KeyOf(sketch.HashString(items[i])), Time: timeline.Clamp(times[i])}
		}
	})
}

func (s *Sketch) addBatch(items, times int, fill func(entries []recent.Entry, from int)) error {
	if items != times {
		return fmt.Errorf("a batch has %d items and %d times: give one time for each item", items, times)
	}
	list := s.store().List()
	for done := 0; done < items; {
		if list.Room() == 0 {
			s.store().MakeRoom()
		}
		entries := list.Extend(min(list.Room(), items-done))
		fill(entries, done)
		done += len(entries)
	}
	return nil
}
