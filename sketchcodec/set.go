package sketchcodec

import (
	"math"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	setstate "github.com/lastseen-sql/lastseen/internal/algo/set"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/set"
)

func init() {
	register(codec{code: 0x51, kind: sketch.KindSet, method: "theta", encode: encodeSet, decode: decodeSet})
}

// The forms of a set. Each from setSampled on adds fields to the one before.
const (
	setExact = iota
	setWhole
	setSampled
	setLimited
)

func setForm(s *setstate.Set) int {
	switch {
	case s.Exact:
		return setExact
	case s.Theta == estimate.FullTheta:
		return setWhole
	case s.Limit == setstate.NoLimit:
		return setSampled
	}
	return setLimited
}

func encodeSet(w *writer, s sketch.Sketch) {
	state := (*setstate.Opaque)(s.(*set.Sketch)).Set()
	form := setForm(state)
	w.params(state.Params)
	w.byte(byte(form))
	if form >= setSampled {
		w.uvarint(state.Theta)
	}
	if form >= setLimited {
		w.uvarint(uint64(state.Limit.Count))
		w.uvarint(uint64(state.Limit.Upper))
	}
	w.uvarint(uint64(len(state.Hashes)))
	w.risingHashes(state.Hashes)
}

func decodeSet(r *reader) sketch.Sketch {
	s := &setstate.Set{Params: r.params(), Theta: estimate.FullTheta, Limit: setstate.NoLimit}
	form := int(r.byte())
	s.Exact = form == setExact
	if form >= setSampled {
		s.Theta = r.uvarint()
	}
	if form >= setLimited {
		count, upper := r.uvarint(), r.uvarint()
		r.check(count <= upper && upper > 0 && upper <= math.MaxInt64, "its limit is out of range")
		s.Limit = setstate.Limit{Count: int64(count), Upper: int64(upper)}
	}
	r.check(setForm(s) == form && s.Theta <= estimate.FullTheta, "its form does not fit its threshold")
	n := r.hashCount(8)
	if !r.check(int64(n) <= s.Limit.Count && (s.Exact || n < estimate.SmallestK(s.Params)), "it has too many hashes") {
		return nil
	}
	if s.Hashes = r.risingHashes(n); len(s.Hashes) > 0 {
		r.check(s.Hashes[n-1] < s.Theta, "a hash is not below its threshold")
	}
	result := (*set.Sketch)(setstate.Hide(s))
	r.afford(int64(result.Size()))
	return result
}
