package sketch

import (
	"cmp"
	"fmt"
	"math"
	"time"
)

// Defaults for the zero fields of [Params].
const (
	DefaultEps        = 0.02
	DefaultConfidence = 0.95
	DefaultExact      = 256
)

// ExactNone is the [Params.Exact] that keeps no exact list.
const ExactNone = -1

const (
	minEps, maxEps               = 0.002, 0.5
	minConfidence, maxConfidence = 0.5, 0.999999
	maxExact                     = 1_000_000
)

// Params are the settings that all methods share. The zero value is the defaults.
type Params struct {
	// Eps is the relative error, from 0.002 to 0.5. It is kept to six decimals.
	Eps float64
	// Confidence is the probability of meeting Eps, from 0.5 to 0.999999.
	Confidence float64
	// Exact is how many of the newest items are counted exactly, up to a million.
	Exact int
	// Resolution is the tick to which times are rounded down, counted from
	// 1970-01-01 UTC. Zero is one microsecond.
	Resolution time.Duration
	// Horizon forgets what is more than this much older than the newest row.
	// Zero forgets nothing.
	Horizon time.Duration
	// Unit changes no count. It travels with the sketch to tell SQL how to read
	// a numeric time.
	Unit Unit
}

// Unit says what a numeric time means in SQL. Its values are stored in blobs.
type Unit uint8

// The units of numeric times.
const (
	UnitBySize  Unit = iota // seconds, ms, µs or ns, by the size of the number
	UnitSeconds             // since 1970
	UnitMillis
	UnitMicros
	UnitNanos
	UnitJulian  // days, as SQLite's julianday
	UnitCounter // UnitBySize, after a number too small to be a date was seen
)

// Resolve fills in the defaults and checks the ranges.
func (p Params) Resolve() (Params, error) {
	// Rounding makes 0.02 one setting, whether it came as a float32, a float64 or text.
	eps := math.Round(cmp.Or(p.Eps, DefaultEps)*1e6) / 1e6
	confidence := math.Round(cmp.Or(p.Confidence, DefaultConfidence)*1e6) / 1e6
	switch {
	case !(eps >= minEps && eps <= maxEps):
		return Params{}, fmt.Errorf("eps %v is out of range: use %v to %v", p.Eps, minEps, maxEps)
	case !(confidence >= minConfidence && confidence <= maxConfidence):
		return Params{}, fmt.Errorf("confidence %v is out of range: use %v to %v", p.Confidence, minConfidence, maxConfidence)
	case p.Exact < ExactNone || p.Exact > maxExact:
		return Params{}, fmt.Errorf("exact %d is out of range: use 0 to %d", p.Exact, maxExact)
	case p.Resolution < 0 || p.Resolution%time.Microsecond != 0:
		return Params{}, fmt.Errorf("resolution %v is not a positive whole number of microseconds", p.Resolution)
	case p.Horizon < 0 || p.Horizon%time.Microsecond != 0:
		return Params{}, fmt.Errorf("horizon %v is not a positive whole number of microseconds", p.Horizon)
	case p.Unit > UnitCounter:
		return Params{}, fmt.Errorf("unit %d is not one of the Unit constants", p.Unit)
	}
	p.Eps, p.Confidence, p.Exact = eps, confidence, cmp.Or(p.Exact, DefaultExact)
	if p.Resolution == time.Microsecond {
		p.Resolution = 0
	}
	return p, nil
}
