//go:build !purego

package vector

import "testing"

// The other tests take the widest path that the processor has.
func TestWithoutAVX512(t *testing.T) {
	defer func(had bool) { hasAVX512 = had }(hasAVX512)
	hasAVX512 = false
	TestAColumnGivesWhatItsItemsGiveAlone(t)
	TestSplitFindsEveryLevel(t)
	TestPaintSetsJustTheMaskedBytes(t)
}
