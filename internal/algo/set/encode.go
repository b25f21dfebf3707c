package set

import (
	"math"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/wire"
	"github.com/lastseen-sql/lastseen/sketch"
)

// The forms of a set. The last two each add fields to setSampled.
const (
	setExact = iota
	setWhole
	setSampled
	setLimited
	setScaled
)

func setForm(s *Set) int {
	switch {
	case s.Exact:
		return setExact
	case s.Theta == estimate.FullTheta:
		return setWhole
	case s.Scaled != nil:
		return setScaled
	case s.Limit == NoLimit:
		return setSampled
	}
	return setLimited
}

// Encode writes the body of a blob.
func Encode(w *wire.Writer, o *Opaque) {
	state := o.Set()
	form := setForm(state)
	w.Params(state.Params)
	w.Byte(byte(form))
	if form >= setSampled {
		w.Uvarint(state.Theta)
	}
	if form == setLimited {
		w.Uvarint(uint64(state.Limit.Count))
		w.Uvarint(uint64(state.Limit.Upper))
	}
	if form == setScaled {
		w.Uvarint(uint64(state.Scaled.Lower))
		w.Uvarint(uint64(state.Scaled.Count))
		w.Uvarint(uint64(state.Scaled.Upper))
	}
	w.Uvarint(uint64(len(state.Hashes)))
	w.RisingHashes(state.Hashes)
}

// Decode reads the body of a blob. After a fault its result is of no use.
func Decode(r *wire.Reader) *Opaque {
	s := &Set{Params: r.Params(), Theta: estimate.FullTheta, Limit: NoLimit}
	form := int(r.Byte())
	s.Exact = form == setExact
	if form >= setSampled {
		s.Theta = r.Uvarint()
	}
	if form == setLimited {
		count, upper := r.Uvarint(), r.Uvarint()
		r.Check(count <= upper && upper > 0 && upper <= math.MaxInt64, "its limit is out of range")
		s.Limit = Limit{Count: int64(count), Upper: int64(upper)}
	}
	if form == setScaled {
		lower, count, upper := r.Uvarint(), r.Uvarint(), r.Uvarint()
		r.Check(lower <= count && count <= upper && upper > 0 && upper <= math.MaxInt64, "its estimate is out of range")
		s.Scaled = &sketch.Estimate{Count: int64(count), Lower: int64(lower), Upper: int64(upper)}
	}
	r.Check(setForm(s) == form && s.Theta <= estimate.FullTheta, "its form does not fit its threshold")
	n := r.HashCount(8)
	if !r.Check(int64(n) <= s.Limit.Count && (s.Scaled == nil || int64(n) <= s.Scaled.Lower) && (s.Exact || n < estimate.SmallestK(s.Params)), "it has too many hashes") {
		return nil
	}
	s.Hashes = r.RisingHashes(n)
	if len(s.Hashes) > 0 {
		r.Check(s.Hashes[n-1] < s.Theta, "a hash is not below its threshold")
	}
	r.Afford(int64(s.Size()))
	return Hide(s)
}
