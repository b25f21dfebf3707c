package vector

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lastseen-sql/lastseen/sketch"
)

// A column of one item takes the portable path on every processor.
func TestAColumnGivesWhatItsItemsGiveAlone(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	items := []int64{0, -1, 1, math.MinInt64, math.MaxInt64}
	for range 200 {
		items = append(items, int64(random.Uint64())>>random.IntN(64))
	}
	for n := range items {
		rowBits := 4 + n%17
		hashes, cells := make([]sketch.Hash, n+1), make([]uint32, n+1)
		HashInts(hashes, items[:n])
		Cells(cells, items[:n], rowBits)
		for i, item := range items[:n] {
			var alone [1]uint32
			Cells(alone[:], items[i:i+1], rowBits)
			if hashes[i] != sketch.HashInt(item) || cells[i] != alone[0] {
				t.Fatalf("item %d of %d: hash %x, cell %d; alone %x, %d", i, n, hashes[i], cells[i], sketch.HashInt(item), alone[0])
			}
		}
		rows, rowCells, times := make([]Row, n), make([]uint32, n+1), make([]int64, n)
		for i := range rows {
			rows[i] = Row{Item: hashes[i], Time: items[i]}
		}
		Split(rowCells, times, rows, rowBits)
		if !slices.Equal(rowCells, cells) || !slices.Equal(times, items[:n]) {
			t.Fatalf("%d rows split into the cells %v and the times %v", n, rowCells, times)
		}
		if hashes[n] != (sketch.Hash{}) || cells[n] != 0 {
			t.Fatalf("%d items wrote past their end", n)
		}
	}
}

// No known item hashes to the highest levels.
func TestSplitFindsEveryLevel(t *testing.T) {
	var rows []Row
	for level := range 72 {
		rows = append(rows, Row{Item: sketch.Hash{H0: 5, H1: 1 << 63 >> level}}, Row{Item: sketch.Hash{H0: 5, H1: math.MaxUint64 >> level}})
	}
	cells := make([]uint32, len(rows))
	Split(cells, make([]int64, len(rows)), rows, 12)
	for i, cell := range cells {
		if want := uint32(min(i/2, 63)<<12 + 5); cell != want {
			t.Errorf("H1 %x: cell %d, want %d", rows[i].Item.H1, cell, want)
		}
	}
}

func TestOrReachesEveryWordAndNoFurther(t *testing.T) {
	for n := range 40 {
		got := slices.Repeat([]uint64{1<<63 | 1}, n+1)
		Or(got, slices.Repeat([]uint64{3}, n))
		if want := append(slices.Repeat([]uint64{1<<63 | 3}, n), 1<<63|1); !slices.Equal(got, want) {
			t.Fatalf("%d words give %x", n, got)
		}
	}
}

func TestPaintSetsJustTheMaskedBytes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, paint := range []func([]byte, []uint64, byte){Paint, paintByWords} {
		got, want := make([]byte, 64*5), make([]byte, 64*5)
		for value := range 256 {
			mask := []uint64{random.Uint64(), 0, math.MaxUint64, random.Uint64() & random.Uint64() & random.Uint64()}[:value%5]
			paint(got, mask, byte(value))
			for i := range 64 * len(mask) {
				if mask[i/64]>>(i%64)&1 == 1 {
					want[i] = byte(value)
				}
			}
			if !slices.Equal(got, want) {
				t.Fatalf("the mask %x gives %v, want %v", mask, got, want)
			}
		}
	}
}
