package wire

import "sync"

var scratchPool = sync.Pool{New: func() any { return new([]uint64) }}

// Borrow returns n numbers of scratch, and the handle to give to Return.
func Borrow(n int) ([]uint64, *[]uint64) {
	scratch, _ := scratchPool.Get().(*[]uint64)
	if len(*scratch) < n {
		*scratch = make([]uint64, n)
	}
	return (*scratch)[:n], scratch
}

// Return gives back what Borrow lent.
func Return(handle *[]uint64) { scratchPool.Put(handle) }

// WriteTotals writes signed numbers whose sum fits 64 bits, as distances from
// their mean: the counters of one level or one table differ little from each other.
func WriteTotals[T ~int64](w *Writer, values []T) {
	if len(values) == 0 {
		return
	}
	mean := meanOf(values)
	w.Varint(int64(mean))
	distances, scratch := Borrow(len(values))
	defer Return(scratch)
	for i, value := range values {
		distances[i] = uint64((value-mean)<<1 ^ (value-mean)>>63)
	}
	w.Numbers(distances)
}

func meanOf[T ~int64](values []T) (sum T) {
	for _, value := range values {
		sum += value
	}
	return sum / T(len(values))
}

// ReadTotals fills values. After a fault they are undefined.
func ReadTotals[T ~int64](r *Reader, values []T) {
	if len(values) == 0 {
		return
	}
	mean := T(r.Varint())
	distances, scratch := Borrow(len(values))
	defer Return(scratch)
	r.Numbers(distances)
	for i, zigzag := range distances {
		values[i] = mean + (T(zigzag>>1) ^ -T(zigzag&1))
	}
	r.Check(meanOf(values) == mean, "its counters do not have their stated mean")
}
