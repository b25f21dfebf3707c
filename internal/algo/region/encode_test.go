package region

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/pcsa"
	"github.com/lastseen-sql/lastseen/internal/algo/wire"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Each forged cell takes 40 bytes, and has only the top level of a matrix of
// 117 MB. Their entries would fit the limit, but the time to read them does not.
func TestForgedCellsAreRefusedEarly(t *testing.T) {
	params, err := sketch.Params{Eps: 0.002}.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	rows := pcsa.Layout{}.Rows(params)
	node := wire.Writer{Data: []byte{1, 0, 1}} // no list, a floor at time 0, and a step of 1
	matrix.WriteCounts(&node, &matrix.Counts{matrix.DenseLevels - 1: uint32(rows / 5)})
	node.Numbers(make([]uint64, rows/5))
	node.Numbers(make([]uint64, rows/5))

	codes := make([]Code, 31)
	for i := range codes {
		codes[i] = Code(i)
	}
	var w wire.Writer
	w.Params(params)
	w.Width(rows)
	w.Data = binary.LittleEndian.AppendUint64(w.Data, math.Float64bits(1))
	writeCodes(&w, codes)
	w.Numbers(slices.Repeat([]uint64{uint64(len(node.Data))}, len(codes)))
	r := wire.Reader{Data: append(w.Data, bytes.Repeat(node.Data, len(codes))...)}
	Decode(&r)
	if !errors.Is(r.Err, sketch.ErrTooLarge) {
		t.Errorf("got %v", r.Err)
	}
}
