package venn

import (
	"slices"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
)

// combine applies an operation to the inputs from left to right. It also returns
// the fullest bitmap that came more than once, or nil.
func combine(inputs []*Set, operation func(a, b rule) rule) (s *Set, twin *bitmap, err error) {
	s = &Set{params: inputs[0].params, rows: inputs[0].rows, limit: noLimit}
	for _, input := range inputs {
		s.params, _ = timeline.FoldParams(s.params, input.params) // only resolutions can clash
		s.unseen = max(s.unseen, input.unseen)
	}
	s.rows = estimate.BitmapRows(s.params)

	folded := make([][]*bitmap, len(inputs))
	for i, input := range inputs {
		for _, wide := range input.bitmaps {
			b := wide.fold(s.rows)
			folded[i] = append(folded[i], b)
			if s.adopt(b) && (twin == nil || b.vacancy() < twin.vacancy()) {
				twin = b
			}
		}
		if len(s.bitmaps) > MaxBitmaps {
			return nil, nil, errTooManyBitmaps
		}
	}
	for i, input := range inputs {
		places := make([]int, len(folded[i]))
		for j, b := range folded[i] {
			places[j], _ = slices.BinarySearchFunc(s.bitmaps, b, compareBitmaps)
		}
		byDefault, listed := input.renumbered(places, len(s.bitmaps))
		if i == 0 {
			s.rule, s.listed = byDefault, listed
		} else {
			s.apply(operation, byDefault, listed)
		}
	}
	s.prune()
	return s, twin, nil
}

// adopt adds a bitmap unless the set has it already, and reports whether it had.
func (s *Set) adopt(b *bitmap) bool {
	place, found := slices.BinarySearchFunc(s.bitmaps, b, compareBitmaps)
	if !found {
		s.bitmaps = slices.Insert(s.bitmaps, place, b)
	}
	return found
}

// renumbered returns the set's rules for so many bitmaps, among which its own have
// the given places. The list is the caller's.
func (s *Set) renumbered(places []int, bitmaps int) (rule, []item) {
	known := map[rule]rule{}
	listed := slices.Clone(s.listed)
	for i, it := range listed {
		r, ok := known[it.rule]
		if !ok {
			r = it.rule.renumbered(places, bitmaps)
			known[it.rule] = r
		}
		listed[i].rule = r
	}
	return s.rule.renumbered(places, bitmaps), listed
}

// apply joins another set's rules, which are for the same bitmaps, to the set's own.
func (s *Set) apply(operation func(a, b rule) rule, byDefault rule, theirs []item) {
	ours := s.listed
	joined := make([]item, 0, len(ours)+len(theirs))
	for len(ours) > 0 || len(theirs) > 0 {
		var next item
		switch {
		case len(theirs) == 0 || len(ours) > 0 && ours[0].key < theirs[0].key:
			next, ours = item{ours[0].key, operation(ours[0].rule, byDefault)}, ours[1:]
		case len(ours) == 0 || theirs[0].key < ours[0].key:
			next, theirs = item{theirs[0].key, operation(s.rule, theirs[0].rule)}, theirs[1:]
		default:
			next, ours, theirs = item{ours[0].key, operation(ours[0].rule, theirs[0].rule)}, ours[1:], theirs[1:]
		}
		joined = append(joined, next)
	}
	s.rule, s.listed = operation(s.rule, byDefault), joined
}

// prune drops the listed items and the bitmaps that are of no account.
func (s *Set) prune() {
	s.listed = slices.DeleteFunc(s.listed, func(it item) bool { return it.rule == s.rule })
	var kept []*bitmap
	places := make([]int, len(s.bitmaps))
	for i, b := range s.bitmaps {
		places[i] = dropped
		if s.dependsOn(i) {
			places[i], kept = len(kept), append(kept, b)
		}
	}
	if len(kept) < len(s.bitmaps) {
		s.rule, s.listed = s.renumbered(places, len(kept))
		s.bitmaps = kept
	}
}

func (s *Set) dependsOn(bitmap int) bool {
	return s.rule.dependsOn(bitmap) || slices.ContainsFunc(s.listed, func(it item) bool { return it.rule.dependsOn(bitmap) })
}
