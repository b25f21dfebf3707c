package skyband

import (
	"fmt"
	"iter"
	"slices"
	"unsafe"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
)

// MaxBands is the most subsketches of a store.
const MaxBands = 255

// Store is one or more bands of equal k under the rules for times. A method
// defines its sketch type on it, which lets the codec reach the state.
type Store[P any] struct {
	bands   []Band[P]
	newest  int64
	settled bool
	line    timeline.Line
}

// NewStore returns an empty store of l bands.
func NewStore[P any](line timeline.Line, k, l int) (*Store[P], error) {
	if k > sketch.MaxSize/l/int(unsafe.Sizeof(Entry[P]{})+8) {
		return nil, fmt.Errorf("%w with %d times %d hashes: raise eps or lower confidence", sketch.ErrTooLarge, l, k)
	}
	bands := make([]Band[P], l)
	for i := range bands {
		bands[i] = NewBand[P](k, nil, nil)
	}
	return Restore(line, bands), nil
}

// Restore returns a store that owns bands, whose times are within timeline.Limit.
func Restore[P any](line timeline.Line, bands []Band[P]) *Store[P] {
	s := &Store[P]{bands: bands, line: line}
	s.findNewest()
	return s
}

func (s *Store[P]) findNewest() {
	s.newest = timeline.None
	for t := range s.Times() {
		s.newest = max(s.newest, t)
	}
}

// Times yields every time held.
func (s *Store[P]) Times() iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for _, b := range s.bands {
			for i := range b.entries {
				if !yield(b.entries[i].Time) {
					return
				}
			}
			for _, gap := range b.gaps {
				if !yield(gap.Time) {
					return
				}
			}
		}
	}
}

// Line returns the parameters and the trim.
func (s *Store[P]) Line() *timeline.Line { return &s.line }

// Bands returns the subsketches, which answer queries after Settle.
func (s *Store[P]) Bands() []Band[P] { return s.bands }

// Newest is the latest time seen, or timeline.None.
func (s *Store[P]) Newest() int64 { return s.newest }

// Size is the memory taken, in bytes.
func (s *Store[P]) Size() int {
	size := int(unsafe.Sizeof(*s))
	for i := range s.bands {
		size += s.bands[i].Size()
	}
	return size
}

// Clone returns a copy.
func (s *Store[P]) Clone() *Store[P] {
	clone := *s
	clone.bands = make([]Band[P], len(s.bands))
	for i := range s.bands {
		clone.bands[i] = s.bands[i].clone()
	}
	return &clone
}

// Push buffers a row for one of the store's bands. Its time must be clamped.
func (s *Store[P]) Push(b *Band[P], e Entry[P]) {
	if b.Full() {
		s.MakeRoom(b)
	}
	b.Push(e)
	s.newest, s.settled = max(s.newest, e.Time), false
}

// MakeRoom is Band.MakeRoom with the store's horizon.
func (s *Store[P]) MakeRoom(b *Band[P]) {
	b.MakeRoom(s.line.Cut(s.newest))
	s.settled = false
}

// Settle leaves the one state that the rows seen determine. It changes no answer.
func (s *Store[P]) Settle() {
	if !s.settled {
		s.line.Normalize(s.newest)
		s.sweep(s.line.Cut(s.newest))
	}
}

func (s *Store[P]) sweep(start int64) {
	for i := range s.bands {
		s.bands[i].Sweep(&s.line, start)
	}
	s.newest, s.settled = s.line.Round(s.newest), true
}

// Trim implements [sketch.Timed.Trim].
func (s *Store[P]) Trim(since int64) {
	s.Settle()
	s.sweep(s.line.Trim(since, s.newest))
	s.findNewest()
}

// Span implements [sketch.Timed.Span].
func (s *Store[P]) Span() (oldest, newest int64, ok bool) {
	s.Settle()
	oldest = s.newest
	for t := range s.Times() {
		oldest = min(oldest, t)
	}
	return s.line.Span(oldest, s.newest)
}

// Merge buffers the rows of another store, with each payload passed through adopt.
func (s *Store[P]) Merge(other *Store[P], adopt func(P) P) error {
	line, err := timeline.Fold(s.line, s.newest, other.line, other.newest)
	if err != nil || s == other {
		return err
	}
	for _, side := range []*Store[P]{s, other} {
		if side.line.Tick() != line.Tick() {
			side.Settle()
		}
	}
	k := min(s.bands[0].k, other.bands[0].k)
	if a, b := s.line.Params, other.line.Params; a.Eps != b.Eps || a.Confidence != b.Confidence || a.Exact != b.Exact {
		k = min(k, estimate.SmallestK(line.Params))
	}
	s.bands = s.bands[:min(len(s.bands), len(other.bands))]
	s.line, s.newest, s.settled = line, max(s.newest, other.newest), false
	for i := range s.bands {
		b, from := &s.bands[i], &other.bands[i]
		b.k, b.gaps = k, append(b.gaps, from.gaps...)
		for _, e := range from.entries {
			if !b.Dominated(e.Hash, e.Time) {
				e.Payload = adopt(e.Payload)
				s.Push(b, e)
			}
		}
	}
	return nil
}

// Start settles the store and returns the first tick of a window.
func (s *Store[P]) Start(since int64) (int64, error) {
	s.Settle()
	return s.line.Start(since, s.newest)
}

// Count implements [sketch.Timed.Count].
func (s *Store[P]) Count(since int64) (sketch.Estimate, error) {
	s.Settle()
	return s.line.Count(since, s.newest, s.countFrom)
}

// countFrom is the median of the bands' estimates, and of their bounds.
func (s *Store[P]) countFrom(start int64) sketch.Estimate {
	if len(s.bands) == 1 {
		return s.bands[0].estimate(start, s.line.Params.Confidence)
	}
	var counts, lowers, uppers []int64
	for i := range s.bands {
		e := s.bands[i].estimate(start, s.line.Params.Confidence)
		counts, lowers, uppers = append(counts, e.Count), append(lowers, e.Lower), append(uppers, e.Upper)
	}
	return sketch.Estimate{Count: median(counts), Lower: median(lowers), Upper: median(uppers)}
}

func median(values []int64) int64 {
	slices.Sort(values)
	low, high := values[(len(values)-1)/2], values[len(values)/2]
	return low + (high-low)/2
}

func (b *Band[P]) estimate(start int64, confidence float64) sketch.Estimate {
	from := func(start int64) sketch.Estimate {
		sampled, theta := b.Window(start)
		older, _ := slices.BinarySearch(b.times, start)
		return estimate.AtLeast(estimate.ThetaEstimate(sampled, theta, confidence), estimate.Exactly(min(len(b.times)-older, b.k)))
	}
	gaps := len(b.gapsFrom(start))
	if gaps == 0 {
		return from(start)
	}
	// A gap thins the sample at a stroke, which must not make a wider window count less.
	if b.afterGaps == nil {
		var most sketch.Estimate
		for _, gap := range slices.Backward(b.gaps) {
			most = estimate.AtLeast(most, from(gap.Time+1))
			b.afterGaps = append(b.afterGaps, most)
		}
	}
	return estimate.AtLeast(from(start), b.afterGaps[gaps-1])
}
