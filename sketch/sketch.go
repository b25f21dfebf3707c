// Package sketch holds what every sketch has in common: the item hash, the
// parameters, and the interfaces that the methods in its subpackages meet.
//
// Times are microseconds since 1970-01-01 UTC, as [time.Time.UnixMicro] gives
// them. No sketch is safe for concurrent use, not even for counting: rows are
// buffered, and a query first folds the buffer in.
package sketch

import "math"

// Kind says what question a sketch answers. Only sketches of one kind and one
// method merge.
type Kind string

// The kinds of sketch.
const (
	KindWindow  Kind = "window"  // distinct items since any time
	KindUpdates Kind = "updates" // distinct items under insertions and deletions
	KindHeavy   Kind = "heavy"   // keys with the most distinct items
	KindRange   Kind = "range"   // distinct items by place and time
	KindSet     Kind = "set"     // the result of an intersection or a difference
)

// AllTime is the since that asks for all that a sketch holds.
const AllTime int64 = math.MinInt64

// MaxSize is the most memory, in bytes, that a sketch may take.
const MaxSize = 256 << 20

// Estimate is a count with bounds at the sketch's confidence. All three are
// equal where the count is exact.
type Estimate struct {
	Count, Lower, Upper int64
}

// Sketch is any sketch. Only this module's types implement it, so it and the
// interfaces that embed it may gain methods.
type Sketch interface {
	Kind() Kind
	// Method is the algorithm's name, as the method option spells it.
	Method() string
	// Params returns the parameters in force, with the defaults filled in.
	Params() Params
	// Merge adds all that other has seen, and folds the receiver to the coarser
	// of their parameters. It keeps no reference to other and changes none of
	// its answers. After an error the receiver is as it was.
	Merge(other Sketch) error
	// Clone returns a copy that shares nothing with the receiver.
	Clone() Sketch
	// Size is the memory that the sketch takes now, in bytes.
	Size() int
}

// Timed is a sketch whose rows have times.
type Timed interface {
	Sketch
	// Count estimates the distinct items seen at or after since, which is first
	// rounded down to the resolution. The bounds hold for since itself: inside a
	// tick, the lower one is that of the next tick. Its error is a [*ForgottenError].
	Count(since int64) (Estimate, error)
	// Trim drops what is older than since, rounded down to the resolution.
	Trim(since int64)
	// Span returns the oldest time at which a count is both possible and
	// changing, and the newest time seen. It reports false for an empty sketch.
	Span() (oldest, newest int64, ok bool)
	// SetUnit changes [Params.Unit].
	SetUnit(unit Unit)
}

// Window counts the distinct items since any time.
type Window interface {
	Timed
	// Add records that an item was seen at a time. Rows may come in any order.
	// A time beyond ±2⁶² (146,000 years) is taken as that limit.
	Add(item Hash, at int64)
}

// Updates counts the items whose deltas sum to more than zero.
type Updates interface {
	Sketch
	// Update adds delta to an item's total.
	Update(item Hash, delta int64) error
	// Count estimates how many totals are above zero.
	Count() (Estimate, error)
}
