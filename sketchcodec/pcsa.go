package sketchcodec

import (
	"math/bits"

	"github.com/lastseen-sql/lastseen/internal/algo/layouts"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
)

func init() {
	register(codec{code: 0x11, kind: sketch.KindWindow, method: "pcsa", encode: encodePCSA, decode: decodePCSA})
}

func encodePCSA(w *writer, s sketch.Sketch) {
	store := (*matrix.Store)(s.(*pcsa.Sketch))
	store.Normalize()
	w.line(store.Line())
	w.byte(byte(bits.TrailingZeros(uint(store.Rows()))))
	w.store(store)
}

func decodePCSA(r *reader) sketch.Sketch {
	line := r.line()
	rows := layouts.PCSA{}.Rows(line.Params)
	if rows > matrix.MaxRows {
		r.fail(errTooLarge)
	}
	r.check(int(r.byte()) == bits.TrailingZeros(uint(rows)), "its rows do not match its eps")
	return (*pcsa.Sketch)(r.store(line, layouts.PCSA{}, rows))
}
