//go:build postgres_extension

package main

// #include "bridge.h"
import "C"

import (
	"github.com/lastseen-sql/lastseen/sketch"
)

// Most rows are an item and a time for a default window sketch. They go straight
// into it, without which BenchmarkWindow falls well behind postgresql-hll.

// addCommonRows adds rows of two values for as long as they are of that sort, and
// returns how many. A slot with a flag is beyond the groups, and so ends the run.
func (s *site) addCommonRows(slots []C.uint32_t, rows []C.lastseen_value) int {
	var uuid [36]byte
	windows := s.windows
	for i := s.addIntegerRun(slots, rows); i < len(slots); i++ {
		slot, x, t := int(slots[i]), &rows[2*i], &rows[2*i+1]
		if slot >= len(windows) || windows[slot] == nil {
			return i
		}
		micros, ok := instant(t)
		switch {
		case ok && x.kind == C.LASTSEEN_INTEGER:
			windows[slot].Add(sketch.HashInt(int64(x.number)), micros)
		case ok && x.kind == C.LASTSEEN_TEXT:
			windows[slot].Add(sketch.HashText(s.row.data(x)), micros)
		case ok && x.kind == C.LASTSEEN_BYTES:
			windows[slot].Add(sketch.HashBytes(s.row.data(x)), micros)
		case ok && x.kind == C.LASTSEEN_UUID:
			windows[slot].Add(sketch.HashText(appendUUID(uuid[:0], s.row.data(x))), micros)
		case x.kind == C.LASTSEEN_INTEGER && t.kind == C.LASTSEEN_INTEGER && s.groups[slot].StepIntsAgain(int64(x.number), int64(t.number)):
		default:
			return i
		}
	}
	return len(slots)
}

// The columns of a run, which every site may use.
var runItems, runTimes [C.LASTSEEN_QUEUE_ROWS]int64

// addIntegerRun adds the first rows that have one group and integer items, which
// can be hashed as a column, and returns how many.
func (s *site) addIntegerRun(slots []C.uint32_t, rows []C.lastseen_value) int {
	first := slots[0]
	if int(first) >= len(s.windows) || s.windows[first] == nil {
		return 0
	}
	items, times, count := runItems[:len(slots)], runTimes[:len(slots)], 0
	for i, slot := range slots {
		row := rows[2*i:][:2]
		micros, ok := instant(&row[1])
		if !ok || slot != first || row[0].kind != C.LASTSEEN_INTEGER {
			break
		}
		items[i], times[i], count = int64(row[0].number), micros, i+1
	}
	s.windows[first].AddInts(items[:count], times[:count])
	return count
}
