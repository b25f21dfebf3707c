// Package sample is the state and the encoding of the updatable distinct sample.
//
// An item's hash picks a level, each half as likely as the one below, and each
// level is a k-set. The levels with few enough items left give them back.
//
// See section 2.3 of Ganguly, "Counting distinct items over update streams".
package sample

import (
	"math"
	"math/bits"
	"slices"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/kset"
	"github.com/lastseen-sql/lastseen/internal/algo/sums"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
)

const (
	// MaxLevels is the height of Levels. The top one takes all the hashes below it too.
	MaxLevels = 48
	// WholeTheta is the theta of a sample that is the whole set.
	WholeTheta uint64 = 1 << 63

	levelTables = 4
	// itemsPerColumn times the width is what four tables give back nearly
	// always. Peeling stops working at 3.09.
	itemsPerColumn = 2.9
	// Narrower tables fail too often by chance, and wider ones pass the memory
	// limit with their second level.
	minLevelWidth, maxLevelWidth = 1 << 7, 1 << 20
)

// Levels is a k-set for each halving of the 63-bit Theta hash: level 0 has the
// upper half of the hashes, level 1 the next quarter, and so on.
type Levels struct {
	sets   []kset.Set // up to the highest level that was hit
	volume kset.Volume
	width  int
	params sketch.Params
}

// NewLevels returns empty levels.
func NewLevels(params sketch.Params) (*Levels, error) {
	params, err := timeline.Untimed(params)
	if err != nil {
		return nil, err
	}
	width := levelWidth(params)
	if width > maxLevelWidth {
		return nil, estimate.TooFine(params)
	}
	return &Levels{width: width, params: params}, nil
}

// levelWidth is the least that meets params in the worst case: a level has just
// too many items, and the sample is those above it, which are as many.
func levelWidth(params sketch.Params) int {
	width := minLevelWidth
	for 2*width < params.Exact || !estimate.Meets(params, 1/math.Sqrt(itemsPerColumn*float64(width))) {
		width *= 2
	}
	return width
}

// Shape is that of a level's k-set.
func (l *Levels) Shape(level int) kset.Shape {
	shape := kset.Shape{Tables: levelTables, Width: l.width, High: WholeTheta >> level}
	if level < MaxLevels-1 {
		shape.Low = shape.High / 2
	}
	return shape
}

// Restore fills empty levels with settled sets, which it keeps.
func (l *Levels) Restore(sets []kset.Set) {
	l.sets = sets
	for i := range sets {
		l.volume = l.volume.Plus(sets[i].Volume())
	}
}

// Params returns the resolved parameters.
func (l *Levels) Params() sketch.Params { return l.params }

// Size is the memory taken, in bytes.
func (l *Levels) Size() int {
	size := 96
	for i := range l.sets {
		size += l.sets[i].Size()
	}
	return size
}

// Update implements [sketch.Updates].
func (l *Levels) Update(item sketch.Hash, delta int64) error {
	if !l.volume.Add(kset.VolumeOf(delta)) {
		return sketch.ErrOverflow
	}
	if delta != 0 {
		key := item.H0 >> 1
		set := l.level(min(bits.LeadingZeros64(key)-1, MaxLevels-1))
		if set.Full() {
			set.MakeRoom(nil)
		}
		set.Push(kset.Item{Key: key, Total: delta})
	}
	return nil
}

func (l *Levels) level(level int) *kset.Set {
	for len(l.sets) <= level {
		l.sets = append(l.sets, kset.NewSet(l.Shape(len(l.sets))))
	}
	return &l.sets[level]
}

// Settle leaves the one state that the totals determine, and returns the sets
// up to the highest that is not empty. It changes no answer.
func (l *Levels) Settle() []kset.Set {
	height := 0
	var revealed kset.Volume
	for i := range l.sets {
		set := &l.sets[i]
		revealed = revealed.Plus(set.Settle(nil))
		if set.Table() != nil || len(set.Items()) > 0 {
			height = i + 1
		}
	}
	l.sets, l.volume = slices.Delete(l.sets, height, len(l.sets)), l.volume.Max(revealed)
	return l.sets
}

// Negative reports whether the levels show a total below zero.
func (l *Levels) Negative() bool {
	return slices.ContainsFunc(l.Settle(), func(set kset.Set) bool { return set.Negative() })
}

// Sample returns the levels above the highest that cannot be retrieved. They
// list every item whose total is not zero and whose hash is below theta.
func (l *Levels) Sample() (lists []kset.Set, theta uint64) {
	sets, lowest := l.Settle(), 0
	for level := range sets {
		if sets[level].Table() != nil {
			lowest = level + 1
		}
	}
	return sets[lowest:], WholeTheta >> lowest
}

// CountPositive scales up the sample's totals that are above zero.
func (l *Levels) CountPositive() sketch.Estimate {
	lists, theta := l.Sample()
	var sampled float64
	for i := range lists {
		sampled += float64(lists[i].Positive())
	}
	// The bounds are Wilson's: the counts from which the sample's size lies z
	// deviations away. They meet when the sample is the whole set.
	share, z := float64(theta)/float64(WholeTheta), estimate.Z(l.params.Confidence)
	spread := z * z * (1 - share) / 2
	reach := math.Sqrt(spread * (spread + 2*sampled))
	scaled := func(size float64) int64 { return int64(min(size, 0x1p62)) }
	return sketch.Estimate{
		Count: scaled(sampled / share),
		Lower: scaled(max(sampled, (sampled+spread-reach)/share)),
		Upper: scaled(math.Ceil((sampled + spread + reach) / share)),
	}
}

// Merge adds other levels, and folds these to the coarser parameters.
func (l *Levels) Merge(other *Levels) error {
	params, err := timeline.FoldParams(l.params, other.params)
	if err != nil {
		return err
	}
	switch {
	case sums.Blank(other.params, other.volume):
		return nil
	case sums.Blank(l.params, l.volume):
		*l = *other.Clone()
		return nil
	case l == other:
		other = l.Clone()
	}
	if !l.volume.Add(other.volume) {
		return sketch.ErrOverflow
	}
	if params != l.params {
		l.params, l.width = params, levelWidth(params)
		for i := range l.sets {
			l.sets[i].Narrow(l.width)
		}
	}
	for i := range other.sets {
		l.level(i).Merge(&other.sets[i], nil)
	}
	return nil
}

// Clone returns a copy.
func (l *Levels) Clone() *Levels {
	clone := *l
	clone.sets = make([]kset.Set, len(l.sets))
	for i := range l.sets {
		clone.sets[i] = l.sets[i].Clone()
	}
	return &clone
}
