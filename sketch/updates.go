package sketch

import "errors"

// The errors of an [Updates] sketch.
var (
	// ErrNegative is returned by Count for a sketch that shows a total below
	// zero. Such a sketch can still be updated, merged and stored, and each method
	// has a CountPositive that leaves those items out.
	ErrNegative = errors.New("the sketch shows more deletions than insertions of some item, " +
		"as when a log starts after the item was added: merge in the part that holds the insertions, or correct the deltas")
	// ErrOverflow is returned by Update and Merge, which then change nothing,
	// when the positive deltas or the negative ones would add up to over 2⁶³-1.
	ErrOverflow = errors.New("overflow: the positive deltas, or the negative ones, add up to more than 9223372036854775807: use smaller deltas")
)
