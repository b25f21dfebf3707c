package sketchcodec

import (
	"encoding/binary"
	"slices"

	"github.com/lastseen-sql/lastseen/internal/algo/kset"
)

// borrow returns n numbers of scratch, and the handle to put back in scratchPool.
func borrow(n int) ([]uint64, *[]uint64) {
	scratch, _ := scratchPool.Get().(*[]uint64)
	if len(*scratch) < n {
		*scratch = make([]uint64, n)
	}
	return (*scratch)[:n], scratch
}

// writeTotals writes signed numbers whose sum fits 64 bits, as distances from
// their mean: the counters of one level or one table differ little from each other.
func writeTotals[T ~int64](w *writer, values []T) {
	if len(values) == 0 {
		return
	}
	mean := meanOf(values)
	w.varint(int64(mean))
	distances, scratch := borrow(len(values))
	defer scratchPool.Put(scratch)
	for i, value := range values {
		distances[i] = uint64((value-mean)<<1 ^ (value-mean)>>63)
	}
	w.numbers(distances)
}

func meanOf[T ~int64](values []T) (sum T) {
	for _, value := range values {
		sum += value
	}
	return sum / T(len(values))
}

// readTotals fills values. After a fault they are undefined.
func readTotals[T ~int64](r *reader, values []T) {
	if len(values) == 0 {
		return
	}
	mean := T(r.varint())
	distances, scratch := borrow(len(values))
	defer scratchPool.Put(scratch)
	r.numbers(distances)
	for i, zigzag := range distances {
		values[i] = mean + (T(zigzag>>1) ^ -T(zigzag&1))
	}
	r.check(meanOf(values) == mean, "its counters do not have their stated mean")
}

// sumsLen is the bytes of a TestSingleton's U and V.
const sumsLen = 16

func writeBuckets(w *writer, buckets []kset.TestSingleton) {
	counts := make([]int64, len(buckets))
	w.data = slices.Grow(w.data, len(buckets)*sumsLen)
	for i, b := range buckets {
		counts[i] = b.Count
		w.data = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(w.data, b.U), b.V)
	}
	writeTotals(w, counts)
}

// readBuckets fills buckets. After a fault they are undefined.
func readBuckets(r *reader, buckets []kset.TestSingleton) {
	sums := r.bytes(len(buckets) * sumsLen)
	if r.err != nil {
		return
	}
	counts := make([]int64, len(buckets))
	readTotals(r, counts)
	var most uint64
	for i, count := range counts {
		u, v := binary.LittleEndian.Uint64(sums[i*sumsLen:]), binary.LittleEndian.Uint64(sums[i*sumsLen+8:])
		buckets[i], most = kset.TestSingleton{Count: count, U: u, V: v}, max(most, u, v)
	}
	r.check(most < kset.Prime, "a sum is not reduced")
}

// tableForm stands where a list has twice its length.
const tableForm = 1

// kset writes a settled set.
func (w *writer) kset(set *kset.Set) {
	if table := set.Table(); table != nil {
		w.uvarint(tableForm)
		writeBuckets(w, table.Sums)
		return
	}
	items := set.Items()
	gaps, totals := make([]uint64, len(items)), make([]int64, len(items))
	next := set.Shape().Low
	for i, item := range items {
		gaps[i], totals[i], next = item.Key-next, item.Total, item.Key+1
	}
	w.uvarint(2 * uint64(len(items)))
	w.numbers(gaps)
	writeTotals(w, totals)
}

// kset reads a set for a sketch that takes held bytes of memory so far.
func (r *reader) kset(shape kset.Shape, held int) (set kset.Set) {
	var err error
	form := r.upTo(2*shape.Buckets(), "the length of a list")
	switch {
	case form == tableForm:
		if !r.check(shape.Buckets()*sumsLen <= len(r.data), endsEarly) || !r.afford(int64(held)+int64(shape.Buckets())*kset.BucketSize) {
			return set
		}
		table := kset.NewTable(shape)
		if readBuckets(r, table.Sums); r.err == nil {
			set, err = kset.RestoreTable(table)
		}
	case r.check(form%2 == 0, "a k-set has no known form") && r.afford(int64(held)+int64(form/2)*kset.ItemSize):
		if items := r.items(form/2, shape.Low); r.err == nil {
			set, err = kset.RestoreList(shape, items)
		}
	}
	r.accept(err)
	return set
}

func (r *reader) items(n int, lowest uint64) []kset.Item {
	gaps, totals, items := make([]uint64, n), make([]int64, n), make([]kset.Item, n)
	r.numbers(gaps)
	readTotals(r, totals)
	next := lowest
	for i, total := range totals {
		items[i] = kset.Item{Key: next + gaps[i], Total: total} // a sum that wraps is out of order
		next = items[i].Key + 1
	}
	return items
}
