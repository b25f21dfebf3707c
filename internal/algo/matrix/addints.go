package matrix

import (
	"math/bits"

	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/internal/algo/vector"
	"github.com/lastseen-sql/lastseen/sketch"
)

// AddInts adds items[i] at times[i]. In a large store, a long batch skips the stage:
// vector instructions find its cells, and only the rows that may join the list are
// hashed again.
func (s *Store) AddInts(items, times []int64) {
	for len(items) > 0 && (cap(s.staged) == 0 || len(items) < maxStaged/2) {
		s.Add(sketch.HashInt(items[0]), times[0])
		items, times = items[1:], times[1:]
	}
	if len(items) == 0 {
		return
	}
	s.Settle()
	split := s.headLen(len(items))
	latest := s.matrix.raiseInts(items[:split], times[:split])
	s.matrix.raiseInts(items[split:], times[split:])
	s.offerInts(items[split:], times[split:])
	if latest > StampOf(s.list.Floor()) {
		s.offerInts(items[:split], times[:split])
	}
}

func (s *Store) offerInts(items, times []int64) {
	s.list.Reserve(2*s.line.Exact() + 2)
	for i := len(items) - 1; i >= 0; i-- {
		if times[i] > s.list.Floor() {
			s.offerRow(Row{sketch.HashInt(items[i]), times[i]})
		}
	}
	s.compact()
}

// raiseInts is raiseRows for items that are not hashed yet.
func (m *Matrix) raiseInts(items, times []int64) (latest Stamp) {
	var buffer [512]uint32
	for len(items) > 0 {
		cells := buffer[:min(len(items), len(buffer))]
		vector.Cells(cells, items[:len(cells)], bits.TrailingZeros(uint(m.rows)))
		latest = max(latest, m.raiseCells(cells, times))
		items, times = items[len(cells):], times[len(cells):]
	}
	return latest
}

func (m *Matrix) raiseCells(cells []uint32, times []int64) (latest Stamp) {
	for {
		done, latestDone := raiseDenseCells(m.dense, cells, times)
		latest = max(latest, latestDone)
		if done == len(cells) {
			return latest
		}
		stamp := StampOf(timeline.Clamp(times[done]))
		m.Raise(int(cells[done]), stamp)
		cells, times, latest = cells[done+1:], times[done+1:], max(latest, stamp)
	}
}

// raiseDenseCells is raiseDense for rows whose cells are known.
func raiseDenseCells(dense []Stamp, cells []uint32, times []int64) (done int, latest Stamp) {
	times = times[:len(cells)]
	for i, cell := range cells {
		at := times[i]
		if uint(cell) >= uint(len(dense)) || at^at<<1 < 0 { // the top two bits differ beyond timeline.Limit
			return i, latest
		}
		stamp := StampOf(at)
		dense[cell] = max(dense[cell], stamp)
		latest = max(latest, stamp)
	}
	return len(cells), latest
}
