package sketchcodec

import (
	"sync"

	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
)

// levelCounts writes how many cells each level has, up to the last that has any.
func (w *writer) levelCounts(counts *matrix.Counts) {
	height := len(counts)
	for height > 0 && counts[height-1] == 0 {
		height--
	}
	w.uvarint(uint64(height))
	for _, count := range counts[:height] {
		w.uvarint(uint64(count))
	}
}

func (r *reader) levelCounts(rows int) (counts matrix.Counts) {
	height := r.upTo(len(counts), "the number of levels")
	for level := range height {
		counts[level] = uint32(r.upTo(rows, "the size of a level"))
	}
	r.check(height == 0 || counts[height-1] > 0, "its top level is empty")
	return counts
}

// listsEmptyRows says which side of a level is stored: always the smaller.
func listsEmptyRows(occupied, rows int) bool { return 2*occupied > rows }

// occupancy writes which rows of a level are occupied, given in rising order.
func (w *writer) occupancy(occupied []uint64, rows int) {
	var gaps []uint64
	var next uint64
	note := func(row uint64) { gaps, next = append(gaps, row-next), row+1 }
	if listsEmptyRows(len(occupied), rows) {
		for row := range uint64(rows) {
			if len(occupied) > 0 && occupied[0] == row {
				occupied = occupied[1:]
			} else {
				note(row)
			}
		}
	} else {
		for _, row := range occupied {
			note(row)
		}
	}
	w.numbers(gaps)
}

// occupancy returns in rising order the rows that are stored for a level with
// so many occupied: see listsEmptyRows. It needs scratch for half the rows.
func (r *reader) occupancy(occupied, rows int, scratch []uint64) []uint64 {
	stored := scratch[:min(occupied, rows-occupied)]
	r.numbers(stored)
	var next uint64
	for i, gap := range stored {
		if gap >= uint64(rows)-next {
			r.check(false, "a row is out of range")
			break
		}
		stored[i] = next + gap
		next += gap + 1
	}
	return stored
}

// matrix writes the cells at or before floor, level by level.
func (w *writer) matrix(u *ruler, m *matrix.Matrix, floor int64) {
	rows, latest := m.Rows(), matrix.StampOf(floor)
	counts, listed := m.CountFrom(matrix.Stamp(1).Time()), m.CountFrom(floor+1)
	most := 0
	for level := range counts {
		counts[level] -= listed[level]
		most = max(most, int(counts[level]))
	}
	w.levelCounts(&counts)

	dense, sparse := m.Dense(), m.Sparse()
	occupied, ages := make([]uint64, 0, most), make([]uint64, 0, most)
	note := func(row int, stamp matrix.Stamp) {
		if stamp != 0 && stamp <= latest {
			occupied, ages = append(occupied, uint64(row)), append(ages, u.steps(floor, stamp.Time()))
		}
	}
	for level := range counts {
		occupied, ages = occupied[:0], ages[:0]
		first := level * rows
		if first < len(dense) {
			for row, stamp := range dense[first:][:rows] {
				note(row, stamp)
			}
		}
		for ; len(sparse) > 0 && sparse[0].Index < first+rows; sparse = sparse[1:] {
			note(sparse[0].Index-first, sparse[0].Stamp)
		}
		w.occupancy(occupied, rows)
		w.numbers(ages)
	}
}

var scratchPool = sync.Pool{New: func() any { return new([]uint64) }}

// matrix returns nil after a fault.
func (r *reader) matrix(u *ruler, rows int, floor int64) *matrix.Matrix {
	counts := r.levelCounts(rows)
	if !r.afford(matrix.SizeFor(rows, &counts)) {
		return nil
	}
	m := matrix.NewMatrixFor(rows, &counts)
	scratch, _ := scratchPool.Get().(*[]uint64)
	defer scratchPool.Put(scratch)
	if len(*scratch) < rows+rows/2 {
		*scratch = make([]uint64, rows+rows/2)
	}

	oldestAge := u.oldestAge - u.steps(u.newest, floor)
	for level, count := range counts {
		ages := (*scratch)[:count]
		stored := r.occupancy(len(ages), rows, (*scratch)[rows:])
		r.numbers(ages)
		u.observe(ages)
		if r.err != nil {
			return nil
		}
		fill := levelFill{latest: matrix.StampOf(floor), step: u.step}
		if !r.check(fill.level(m, level, stored, ages) <= oldestAge, tooOld) {
			return nil
		}
	}
	return m
}

// levelFill turns ages from the floor into cells.
type levelFill struct {
	latest matrix.Stamp
	step   uint64
}

// level fills one level, and returns its greatest age.
func (f levelFill) level(m *matrix.Matrix, level int, stored, ages []uint64) (oldest uint64) {
	rows := m.Rows()
	first, dense := level*rows, m.Dense()
	if !listsEmptyRows(len(ages), rows) {
		for i, row := range stored {
			oldest = max(oldest, ages[i])
			if index, stamp := first+int(row), f.latest-matrix.Stamp(ages[i]*f.step); first < len(dense) {
				dense[index] = stamp
			} else {
				m.Raise(index, stamp)
			}
		}
		return oldest
	}

	var stamps []matrix.Stamp
	if first < len(dense) {
		stamps = dense[first:][:rows]
	} else {
		stamps = make([]matrix.Stamp, rows)
	}
	next := 0
	for _, empty := range stored {
		run := stamps[next:empty]
		oldest = max(oldest, f.run(run, ages))
		ages, next = ages[len(run):], int(empty)+1
	}
	oldest = max(oldest, f.run(stamps[next:], ages))
	if first >= len(dense) {
		for row, stamp := range stamps {
			if stamp != 0 {
				m.Raise(first+row, stamp)
			}
		}
	}
	return oldest
}

func (f levelFill) run(stamps []matrix.Stamp, ages []uint64) (oldest uint64) {
	ages = ages[:len(stamps)]
	i := 0
	for ; i < len(stamps)-1; i += 2 { // two at a time halves the chain of comparisons
		a, b := ages[i], ages[i+1]
		oldest = max(oldest, max(a, b))
		stamps[i], stamps[i+1] = f.latest-matrix.Stamp(a*f.step), f.latest-matrix.Stamp(b*f.step)
	}
	if i < len(stamps) {
		oldest, stamps[i] = max(oldest, ages[i]), f.latest-matrix.Stamp(ages[i]*f.step)
	}
	return oldest
}
