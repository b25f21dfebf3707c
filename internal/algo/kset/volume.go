package kset

import "math"

// Volume is the sum of the positive changes and the sum of the negative ones,
// each at most 2⁶³-1. Every counter that they feed lies between the two, so one
// test guards them all, and its outcome does not depend on the order of rows as
// a test of each counter would.
type Volume struct {
	inserted, deleted uint64
}

// VolumeOf is the volume of one change. That of math.MinInt64 does not fit.
func VolumeOf(change int64) Volume {
	deleted := uint64(-change & (change >> 63))
	return Volume{inserted: uint64(change) + deleted, deleted: deleted}
}

// Add adds other unless the sum does not fit, and reports whether it did.
func (v *Volume) Add(other Volume) bool {
	sum := Volume{v.inserted + other.inserted, v.deleted + other.deleted}
	if sum.inserted|sum.deleted > math.MaxInt64 {
		return false
	}
	*v = sum
	return true
}

// Plus adds two volumes that fit. A sum that does not stays at the limit, which
// refuses any further change.
func (v Volume) Plus(other Volume) Volume {
	return Volume{min(v.inserted+other.inserted, math.MaxInt64), min(v.deleted+other.deleted, math.MaxInt64)}
}

// Max covers both volumes.
func (v Volume) Max(other Volume) Volume {
	return Volume{max(v.inserted, other.inserted), max(v.deleted, other.deleted)}
}

// Net is the sum of all the changes.
func (v Volume) Net() int64 { return int64(v.inserted - v.deleted) }

func volumeOfItems(items []Item) (v Volume, fits bool) {
	for _, item := range items {
		if !v.Add(VolumeOf(item.Total)) {
			return v, false
		}
	}
	return v, true
}
