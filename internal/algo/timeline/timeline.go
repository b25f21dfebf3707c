// Package timeline holds the rules for resolution, horizon and trim, so that
// every sketch with times follows the same ones.
//
// Rounding down and forgetting both commute with "keep the latest time". A
// sketch may therefore store raw times and apply these rules only when it is
// queried or encoded, which keeps a division out of its add path.
package timeline

import (
	"errors"

	"github.com/lastseen-sql/lastseen/sketch"
)

// None stands for no time: the newest row of an empty sketch, or no trim.
const None = sketch.AllTime

// Limit bounds all times, so that differences and rounding cannot overflow.
const Limit = 1 << 62

// Clamp brings a time within ±Limit.
func Clamp(t int64) int64 { return min(max(t, -Limit), Limit) }

// Line is a sketch's resolved parameters and how far it has been trimmed.
type Line struct {
	Params sketch.Params
	// Trimmed is the earliest since that has an answer, or None. Rows older than
	// it may still be held, if they were added or merged in after the trim.
	Trimmed int64
}

// New resolves params.
func New(params sketch.Params) (Line, error) {
	params, err := params.Resolve()
	return Line{Params: params, Trimmed: None}, err
}

// Exact is the capacity of the exact list.
func (l *Line) Exact() int { return max(l.Params.Exact, 0) }

// Tick is the resolution in microseconds.
func (l *Line) Tick() int64 { return max(l.Params.Resolution.Microseconds(), 1) }

// Round rounds a time down to its tick. None stays None.
func (l *Line) Round(t int64) int64 {
	if l.Params.Resolution == 0 || t == None {
		return t
	}
	return RoundDown(t, l.Tick())
}

// RoundDown rounds t toward the past, to a multiple of tick.
func RoundDown(t, tick int64) int64 {
	rest := t % tick
	if rest < 0 {
		rest += tick
	}
	return t - rest
}

// Cut is the oldest tick that the horizon keeps, or None.
func (l *Line) Cut(newest int64) int64 {
	if l.Params.Horizon == 0 || newest == None {
		return None
	}
	return l.Round(l.Round(newest) - l.Params.Horizon.Microseconds())
}

// Earliest is the earliest since that has an answer, or None if all have.
func (l *Line) Earliest(newest int64) int64 { return max(l.Trimmed, l.Cut(newest)) }

// Start turns a since into the first tick of its window: a row counts if its
// time, raw or rounded, is at least that. It is None only to take every row.
func (l *Line) Start(since, newest int64) (int64, error) {
	if since == sketch.AllTime {
		return l.Cut(newest), nil
	}
	start := l.Round(clampSince(since))
	if earliest := l.Earliest(newest); start < earliest {
		return 0, &sketch.ForgottenError{Since: since, Earliest: earliest}
	}
	return start, nil
}

// Whole returns the first tick that lies wholly at or after since, given the
// start of its window. The two differ for a since inside a tick.
func (l *Line) Whole(since, start int64) int64 {
	if since == sketch.AllTime || clampSince(since) == start {
		return start
	}
	return start + l.Tick()
}

// Count implements [sketch.Timed.Count], given the estimate from any tick on.
// The rows of the tick that holds since may all be older than it, so the lower
// bound is that of the next tick.
func (l *Line) Count(since, newest int64, from func(start int64) sketch.Estimate) (sketch.Estimate, error) {
	start, err := l.Start(since, newest)
	if err != nil {
		return sketch.Estimate{}, err
	}
	e := from(start)
	if whole := l.Whole(since, start); whole != start {
		e.Lower = min(e.Lower, from(whole).Lower)
	}
	return e, nil
}

func clampSince(since int64) int64 { return min(max(since, -Limit), Limit+1) }

// Trim records a trim, and returns the time before which the caller must drop
// its rows. The caller normalizes first, while it still knows its newest row.
func (l *Line) Trim(since, newest int64) int64 {
	if since == sketch.AllTime {
		return None
	}
	start := l.Round(Clamp(since))
	l.Trimmed = max(l.Trimmed, start)
	l.Normalize(newest)
	return start
}

// Normalize forgets a trim that the horizon has overtaken, so that each state
// has one encoding.
func (l *Line) Normalize(newest int64) {
	if l.Trimmed <= l.Cut(newest) {
		l.Trimmed = None
	}
}

// Span gives the results of [sketch.Timed.Span] from the oldest time held at or
// after the cut, and the newest.
func (l *Line) Span(oldest, newest int64) (from, to int64, ok bool) {
	if newest == None {
		return 0, 0, false
	}
	return max(l.Round(oldest), l.Earliest(newest)), l.Round(newest), true
}

// Untimed resolves the parameters of an updates sketch, which has no times.
func Untimed(params sketch.Params) (sketch.Params, error) {
	params, err := params.Resolve()
	if err == nil && (params.Resolution != 0 || params.Horizon != 0 || params.Unit != sketch.UnitBySize) {
		err = errors.New("an updates sketch has no times: leave resolution, horizon and unit unset")
	}
	return params, err
}
