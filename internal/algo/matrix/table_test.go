package matrix

import (
	"math/rand/v2"
	"testing"
)

// A table is filled from others in their order, by merging and by decoding.
func TestCopyingTablesLeavesNoLongCluster(t *testing.T) {
	const cells = 12_000
	random := rand.New(rand.NewPCG(1, 2))
	from, into := newTable(cells), newTable(cells)
	for range cells {
		from.raise(random.Uint32(), 1)
	}
	for range cells / 2 {
		into.raise(random.Uint32(), 1)
	}
	for index, stamp := range from.all() {
		if into.room() > 0 {
			into.raise(index, stamp)
		}
	}
	run := 0
	for _, stamp := range into.stamps {
		run++
		if stamp == 0 {
			run = 0
		} else if run > 2000 { // at this load the longest is near 150
			t.Fatal("over 2,000 slots in a row are taken")
		}
	}
}
