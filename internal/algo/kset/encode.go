package kset

import (
	"encoding/binary"
	"slices"

	"github.com/lastseen-sql/lastseen/internal/algo/wire"
)

// sumsLen is the bytes of a TestSingleton's U and V.
const sumsLen = 16

// WriteBuckets writes the sums of each bucket, and then their counts.
func WriteBuckets(w *wire.Writer, buckets []TestSingleton) {
	counts := make([]int64, len(buckets))
	w.Data = slices.Grow(w.Data, len(buckets)*sumsLen)
	for i, b := range buckets {
		counts[i] = b.Count
		w.Data = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(w.Data, b.U), b.V)
	}
	wire.WriteTotals(w, counts)
}

// ReadBuckets fills buckets. After a fault they are undefined.
func ReadBuckets(r *wire.Reader, buckets []TestSingleton) {
	sums := r.Bytes(len(buckets) * sumsLen)
	if r.Err != nil {
		return
	}
	counts := make([]int64, len(buckets))
	wire.ReadTotals(r, counts)
	var most uint64
	for i, count := range counts {
		u, v := binary.LittleEndian.Uint64(sums[i*sumsLen:]), binary.LittleEndian.Uint64(sums[i*sumsLen+8:])
		buckets[i], most = TestSingleton{Count: count, U: u, V: v}, max(most, u, v)
	}
	r.Check(most < Prime, "a sum is not reduced")
}

// tableForm stands where a list has twice its length.
const tableForm = 1

// Write writes a settled set.
func Write(w *wire.Writer, set *Set) {
	if table := set.Table(); table != nil {
		w.Uvarint(tableForm)
		WriteBuckets(w, table.Sums)
		return
	}
	items := set.Items()
	gaps, totals := make([]uint64, len(items)), make([]int64, len(items))
	next := set.Shape().Low
	for i, item := range items {
		gaps[i], totals[i], next = item.Key-next, item.Total, item.Key+1
	}
	w.Uvarint(2 * uint64(len(items)))
	w.Numbers(gaps)
	wire.WriteTotals(w, totals)
}

// Read reads a set for a sketch that takes held bytes of memory so far.
func Read(r *wire.Reader, shape Shape, held int) (set Set) {
	var err error
	form := r.UpTo(2*shape.Buckets(), "the length of a list")
	switch {
	case form == tableForm:
		if !r.Check(shape.Buckets()*sumsLen <= len(r.Data), wire.EndsEarly) || !r.Afford(int64(held)+int64(shape.Buckets())*BucketSize) {
			return set
		}
		table := NewTable(shape)
		ReadBuckets(r, table.Sums)
		if r.Err == nil {
			set, err = RestoreTable(table)
		}
	case r.Check(form%2 == 0, "a k-set has no known form") && r.Afford(int64(held)+int64(form/2)*ItemSize):
		items := readItems(r, form/2, shape.Low)
		if r.Err == nil {
			set, err = RestoreList(shape, items)
		}
	}
	r.Accept(err)
	return set
}

func readItems(r *wire.Reader, n int, lowest uint64) []Item {
	gaps, totals, items := make([]uint64, n), make([]int64, n), make([]Item, n)
	r.Numbers(gaps)
	wire.ReadTotals(r, totals)
	next := lowest
	for i, total := range totals {
		items[i] = Item{Key: next + gaps[i], Total: total} // a sum that wraps is out of order
		next = items[i].Key + 1
	}
	return items
}
