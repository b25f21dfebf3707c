package exact

import (
	"github.com/lastseen-sql/lastseen/internal/algo/skyband"
	"github.com/lastseen-sql/lastseen/internal/algo/wire"
)

// Encode writes the body of a blob.
func Encode(w *wire.Writer, table *Table) {
	points, line := table.Points(), table.Line()
	w.Line(line)
	w.Uvarint(uint64(len(points)))
	if len(points) == 0 {
		return
	}
	u := w.Ruler(line, line.Round(table.Newest()), func(yield func(int64) bool) {
		for i := 0; i < len(points) && yield(points[i].Time); i++ {
		}
	})
	skyband.WritePoints(w, u, points)
}

// Decode reads the body of a blob. After a fault its result is of no use.
func Decode(r *wire.Reader) *Table {
	line, n := r.Line(), r.HashCount(0)
	if n > MaxItems {
		r.Fail(wire.ErrTooLarge)
	}
	if n == 0 || r.Err != nil {
		return New(line, 0)
	}
	u := r.Ruler(&line)
	points := skyband.ReadPoints[struct{}](r, u, n)
	table := New(line, len(points))
	for _, e := range points {
		table.Raise(e)
	}
	r.CheckNewest(u, table.Newest())
	return table
}
