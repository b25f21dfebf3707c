package pcsa

import (
	"fmt"

	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/sketch"
)

// AddInts adds items[i] at times[i], as [Sketch.Add] with [sketch.HashInt] would.
func (s *Sketch) AddInts(items, times []int64) error {
	if err := checkBatch(len(items), len(times)); err != nil {
		return err
	}
	s.store().AddInts(items, times)
	return nil
}

// AddStrings adds items[i] at times[i], as [Sketch.Add] with [sketch.HashString] would.
func (s *Sketch) AddStrings(items []string, times []int64) error {
	if err := checkBatch(len(items), len(times)); err != nil {
		return err
	}
	for len(items) > 0 {
		rows := s.store().Stage(len(items))
		for i := range rows {
			rows[i] = matrix.Row{Item: sketch.HashString(items[i]), Time: times[i]}
		}
		items, times = items[len(rows):], times[len(rows):]
		if len(items) > 0 {
			s.Add(sketch.HashString(items[0]), times[0])
			items, times = items[1:], times[1:]
		}
	}
	return nil
}

func checkBatch(items, times int) error {
	if items != times {
		return fmt.Errorf("a batch has %d items and %d times: give one time for each item", items, times)
	}
	return nil
}
