package venn

// region names a region of the Venn diagram, or a choice of bitmaps: bit i stands
// for bitmap i.
type region = int

// rule is a truth table: bit r says whether the items of region r belong to a set.
type rule uint64

const (
	always  rule = 0b1  // with no bitmaps
	inFirst rule = 0b10 // with one
)

// outside has, for each bitmap, the regions that lie outside it.
var outside = [MaxBitmaps]rule{
	0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f,
	0x00ff00ff00ff00ff, 0x0000ffff0000ffff, 0x00000000ffffffff,
}

func (r rule) at(in region) int { return int(r >> in & 1) }

// fits reports whether the rule names only regions of so many bitmaps.
func (r rule) fits(bitmaps int) bool { return r>>(1<<bitmaps) == 0 }

// dependsOn compares each region outside a bitmap with its neighbour inside.
func (r rule) dependsOn(bitmap int) bool { return (r^r>>(1<<bitmap))&outside[bitmap] != 0 }

// dropped is the place of a bitmap on which no rule depends.
const dropped = -1

// renumbered is the same rule for so many bitmaps, among which its own have the given places.
func (r rule) renumbered(places []int, bitmaps int) (moved rule) {
	for in := range 1 << bitmaps {
		var before region
		for i, place := range places {
			if place != dropped {
				before |= in >> place & 1 << i
			}
		}
		moved |= rule(r.at(before)) << in
	}
	return moved
}

// weights writes the rule by inclusion and exclusion. For any item, its value is
// the sum of weights[choice] over the choices of bitmaps of which none holds the item.
func (r rule) weights(bitmaps int) []float64 {
	all := 1<<bitmaps - 1
	weights := make([]float64, all+1)
	for choice := range weights {
		weights[choice] = float64(r.at(all &^ choice))
	}
	for i := range bitmaps {
		for choice := range weights {
			if choice>>i&1 != 0 {
				weights[choice] -= weights[choice&^(1<<i)]
			}
		}
	}
	return weights
}
