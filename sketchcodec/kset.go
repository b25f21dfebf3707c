package sketchcodec

import (
	"encoding/binary"

	"github.com/lastseen-sql/lastseen/internal/kset"
)

// totals writes signed numbers whose sum fits 64 bits, as distances from their
// mean: the counters of one level or one table differ little from each other.
func (w *writer) totals(values []int64) {
	if len(values) == 0 {
		return
	}
	mean := meanOf(values)
	w.varint(mean)
	distances := make([]uint64, len(values))
	for i, value := range values {
		distances[i] = uint64((value-mean)<<1 ^ (value-mean)>>63)
	}
	w.numbers(distances)
}

func meanOf(values []int64) int64 {
	var sum int64
	for _, value := range values {
		sum += value
	}
	return sum / int64(len(values))
}

// totals reads n numbers, n being already afforded.
func (r *reader) totals(n int) []int64 {
	if n == 0 {
		return nil
	}
	mean := r.varint()
	values, distances := make([]int64, n), make([]uint64, n)
	r.numbers(distances)
	for i, zigzag := range distances {
		values[i] = mean + (int64(zigzag>>1) ^ -int64(zigzag&1))
	}
	r.check(meanOf(values) == mean, "its counters do not have their stated mean")
	return values
}

// sumsLen is the bytes of a TestSingleton's U and V.
const sumsLen = 16

func (w *writer) buckets(buckets []kset.TestSingleton) {
	counts := make([]int64, len(buckets))
	for i, b := range buckets {
		counts[i] = b.Count
		w.data = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(w.data, b.U), b.V)
	}
	w.totals(counts)
}

// buckets returns nil after a fault.
func (r *reader) buckets(n int) []kset.TestSingleton {
	sums := r.bytes(n * sumsLen)
	if r.err != nil {
		return nil
	}
	buckets := make([]kset.TestSingleton, n)
	for i, count := range r.totals(n) {
		u, v := binary.LittleEndian.Uint64(sums[i*sumsLen:]), binary.LittleEndian.Uint64(sums[i*sumsLen+8:])
		if !r.check(u < kset.Prime && v < kset.Prime, "a sum is not reduced") {
			return nil
		}
		buckets[i] = kset.TestSingleton{Count: count, U: u, V: v}
	}
	return buckets
}

// tableForm stands where a list has twice its length.
const tableForm = 1

// kset writes a settled set.
func (w *writer) kset(set *kset.Set) {
	if table := set.Table(); table != nil {
		w.uvarint(tableForm)
		w.buckets(table.Sums)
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
	w.totals(totals)
}

// kset reads a set for a sketch that takes held bytes of memory so far.
func (r *reader) kset(shape kset.Shape, held int) (set kset.Set) {
	var err error
	form := r.upTo(2*shape.Buckets(), "the length of a list")
	switch {
	case form == tableForm:
		if !r.afford(int64(held) + int64(shape.Buckets())*kset.BucketSize) {
			return set
		}
		if sums := r.buckets(shape.Buckets()); r.err == nil {
			set, err = kset.RestoreTable(&kset.Table{Shape: shape, Sums: sums})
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
	gaps, items := make([]uint64, n), make([]kset.Item, n)
	r.numbers(gaps)
	next := lowest
	for i, total := range r.totals(n) {
		items[i] = kset.Item{Key: next + gaps[i], Total: total} // a sum that wraps is out of order
		next = items[i].Key + 1
	}
	return items
}
