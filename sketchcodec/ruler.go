package sketchcodec

import (
	"iter"

	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
)

// ruler turns a sketch's times into small numbers: ages from the newest, in
// steps of their greatest common divisor. Whole seconds thus cost no more than
// they would with resolution=1s.
type ruler struct {
	newest int64
	step   uint64 // microseconds

	// Only for reading.
	oldestAge uint64 // the most steps that the horizon and timeline.Limit allow
	divisor   uint64 // of the ages read so far
	coarse    bool   // the step is more than one tick
}

func gcd(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// ruler writes the ruler of a normalized sketch that is not empty.
func (w *writer) ruler(line *timeline.Line, newest int64, times iter.Seq[int64]) *ruler {
	tick := uint64(line.Tick())
	var step uint64
	for t := range times {
		if step = gcd(uint64(newest-t), step); step == tick {
			break
		}
	}
	step = max(step, tick)
	w.varint(newest / line.Tick())
	w.uvarint(step / tick)
	return &ruler{newest: newest, step: step}
}

// steps is the distance from a later time back to an earlier one.
func (u *ruler) steps(later, earlier int64) uint64 {
	if u.step == 1 {
		return uint64(later - earlier)
	}
	return uint64(later-earlier) / u.step
}

// descending writes times that start with the newest and never rise, as gaps.
func (w *writer) descending(u *ruler, times []int64) {
	gaps := make([]uint64, len(times)-1)
	for i := range gaps {
		gaps[i] = u.steps(times[i], times[i+1])
	}
	w.numbers(gaps)
}

// ruler reads a ruler. The decoder shows it every age or gap through observe or
// descending, and ends with checkRuler.
func (r *reader) ruler(line *timeline.Line) *ruler {
	tick, earliest := line.Tick(), line.Round(-timeline.Limit)
	newestTick, ticks := r.varint(), r.uvarint()
	if !r.check(newestTick >= earliest/tick && newestTick <= timeline.Limit/tick &&
		ticks >= 1 && ticks <= ^uint64(0)/uint64(tick), "its newest time or its step is out of range") {
		return &ruler{step: 1}
	}
	u := &ruler{newest: newestTick * tick, step: ticks * uint64(tick), coarse: ticks > 1}
	cut := line.Cut(u.newest)
	u.oldestAge = u.steps(u.newest, max(cut, earliest))
	r.check(line.Trimmed == timeline.None || line.Trimmed > cut, "its trim is behind its horizon")
	return u
}

// time is the time so many steps before the newest, at most oldestAge.
func (u *ruler) time(age uint64) int64 { return u.newest - int64(age*u.step) }

func (u *ruler) observe(ages []uint64) {
	for i := 0; i < len(ages) && u.divisor != 1; i++ {
		u.divisor = gcd(ages[i], u.divisor)
	}
}

func (r *reader) checkRuler(u *ruler) {
	r.check(u.divisor == 1 || u.divisor == 0 && !u.coarse, "its step is not the common divisor of its ages")
}

const tooOld = "a time is out of range"

// descending reads n times, n being at least one and already afforded.
func (r *reader) descending(u *ruler, n int) []int64 {
	gaps, times := make([]uint64, n-1), make([]int64, n)
	r.numbers(gaps)
	u.observe(gaps)
	times[0] = u.newest
	var age uint64
	for i, gap := range gaps {
		if gap > u.oldestAge-age {
			r.check(false, tooOld)
			break
		}
		age += gap
		times[i+1] = u.time(age)
	}
	return times
}
