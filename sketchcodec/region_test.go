package sketchcodec

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/algo/layouts"
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/region"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Each forged cell takes 40 bytes, and has only the top level of a matrix of
// 117 MB. Their entries would fit the limit, but the time to read them does not.
func TestForgedCellsAreRefusedEarly(t *testing.T) {
	params, err := sketch.Params{Eps: 0.002}.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	rows := layouts.PCSA{}.Rows(params)
	node := writer{data: []byte{1, 0, 1}} // no list, a floor at time 0, and a step of 1
	node.levelCounts(&matrix.Counts{matrix.DenseLevels - 1: uint32(rows / 5)})
	node.numbers(make([]uint64, rows/5))
	node.numbers(make([]uint64, rows/5))

	codes := make([]region.Code, 31)
	for i := range codes {
		codes[i] = region.Code(i)
	}
	var w writer
	w.params(params)
	w.width(rows)
	w.data = binary.LittleEndian.AppendUint64(w.data, math.Float64bits(1))
	w.codes(codes)
	w.numbers(slices.Repeat([]uint64{uint64(len(node.data))}, len(codes)))
	r := reader{data: append(w.data, bytes.Repeat(node.data, len(codes))...)}
	if decodeRegion(&r); !errors.Is(r.err, sketch.ErrTooLarge) {
		t.Errorf("got %v", r.err)
	}
}
