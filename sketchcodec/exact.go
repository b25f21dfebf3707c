package sketchcodec

import (
	exactstate "github.com/lastseen-sql/lastseen/internal/algo/exact"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/exact"
)

func init() {
	register(codec{code: 0x15, kind: sketch.KindWindow, method: "exact", encode: encodeExact, decode: decodeExact})
}

func encodeExact(w *writer, s sketch.Sketch) {
	table := (*exactstate.Table)(s.(*exact.Sketch))
	points, line := table.Points(), table.Line()
	w.line(line)
	if w.uvarint(uint64(len(points))); len(points) == 0 {
		return
	}
	u := w.ruler(line, line.Round(table.Newest()), func(yield func(int64) bool) {
		for i := 0; i < len(points) && yield(points[i].Time); i++ {
		}
	})
	writePoints(w, u, points)
}

func decodeExact(r *reader) sketch.Sketch {
	line, n := r.line(), r.hashCount(0)
	if n > exactstate.MaxItems {
		r.fail(errTooLarge)
	}
	if n == 0 || r.err != nil {
		return (*exact.Sketch)(exactstate.New(line, 0))
	}
	u := r.ruler(&line)
	points := readPoints[struct{}](r, u, n)
	table := exactstate.New(line, len(points))
	for _, e := range points {
		table.Raise(e)
	}
	r.checkNewest(u, table.Newest())
	return (*exact.Sketch)(table)
}
