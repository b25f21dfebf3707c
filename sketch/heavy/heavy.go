// Package heavy finds the keys with the most distinct items since any time.
//
// It keeps the k-skyband of package kskb over the hashes of (key, item) pairs,
// with the key beside each entry. Any window thus has an even sample of its
// distinct pairs, and a key's share of the sample is its share of the pairs, to
// within Eps of all of them. Memory follows the logarithm of the number of pairs,
// however many keys there are. A window of fewer than k pairs is exact.
//
// The skyband is that of section 4 of
// Zhang, Zhang, Cheema and Lin, "Counting Distinct Objects over Sliding Windows".
package heavy

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/heavy"
	"github.com/lastseen-sql/lastseen/internal/algo/skyband"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Sketch ranks keys by their distinct items. The zero value is not usable: call
// [New]. It is not safe for concurrent use.
type Sketch heavy.Store

var _ sketch.Timed = (*Sketch)(nil)

// Hitter is a key and the number of its distinct items.
type Hitter struct {
	Key      Key
	Estimate sketch.Estimate
	// Uncertain marks a key that does not stand out: one that is not in the list
	// may have more items. It is never set where the counts are exact.
	Uncertain bool
}

// New returns an empty sketch, which takes memory only as rows arrive.
func New(params sketch.Params) (*Sketch, error) {
	line, err := timeline.New(params)
	if err != nil {
		return nil, err
	}
	pairs, err := skyband.NewStore[uint32](line, estimate.SmallestK(line.Params), 1)
	if err != nil {
		return nil, err
	}
	return (*Sketch)(heavy.New(pairs)), nil
}

func (s *Sketch) store() *heavy.Store { return (*heavy.Store)(s) }

// Add records that a key met an item at a time. Rows may come in any order. It
// keeps no reference to the key, and fails only for one that is not valid.
func (s *Sketch) Add(key Key, item sketch.Hash, at int64) error {
	const itemLen = 16
	var buffer [128]byte
	binary.LittleEndian.PutUint64(buffer[:], item.H0)
	binary.LittleEndian.PutUint64(buffer[8:], item.H1)
	pair, err := key.appendStored(buffer[:itemLen])
	if err == nil {
		s.store().Add(pair[itemLen:], estimate.ThetaHash(sketch.HashBytes(pair)), timeline.Clamp(at))
	}
	return err
}

// Top returns at most n keys, those with the most distinct items at or after
// since first. Equal counts are in the order of their keys: numbers, text, blobs.
// The bounds hold for all the keys together. The result is the caller's. Its
// error is a [*sketch.ForgottenError].
func (s *Sketch) Top(n int, since int64) ([]Hitter, error) {
	window, err := s.store().Window(since)
	if err != nil {
		return nil, err
	}
	type ranked struct {
		key Key
		id  uint32
	}
	var keys []ranked
	for id := range uint32(s.store().Keys().Len()) {
		if window.Sampled(id) > 0 {
			keys = append(keys, ranked{parseKey(s.store().Keys().At(id)), id})
		}
	}
	slices.SortFunc(keys, func(a, b ranked) int {
		return cmp.Or(cmp.Compare(window.Sampled(b.id), window.Sampled(a.id)), compareKeys(&a.key, &b.key))
	})
	n = min(max(n, 0), len(keys))
	rival := window.Unsampled()
	if n < len(keys) {
		rival = window.Estimate(keys[n].id)
	}
	var hitters []Hitter
	for _, k := range keys[:n] {
		e := window.Estimate(k.id)
		k.key.Bytes = bytes.Clone(k.key.Bytes)
		hitters = append(hitters, Hitter{Key: k.key, Estimate: e, Uncertain: e.Lower < rival.Upper})
	}
	return hitters, nil
}

// Count estimates the distinct (key, item) pairs, as [sketch.Timed] describes.
func (s *Sketch) Count(since int64) (sketch.Estimate, error) { return s.store().Pairs().Count(since) }

// Kind returns [sketch.KindHeavy].
func (s *Sketch) Kind() sketch.Kind { return sketch.KindHeavy }

// Method returns "kskb".
func (s *Sketch) Method() string { return "kskb" }

// Params implements [sketch.Sketch].
func (s *Sketch) Params() sketch.Params { return s.store().Pairs().Line().Params }

// SetUnit implements [sketch.Timed].
func (s *Sketch) SetUnit(unit sketch.Unit) { s.store().Pairs().Line().Params.Unit = unit }

// Size implements [sketch.Sketch].
func (s *Sketch) Size() int { return s.store().Size() }

// Clone implements [sketch.Sketch].
func (s *Sketch) Clone() sketch.Sketch { return (*Sketch)(s.store().Clone()) }

// Trim implements [sketch.Timed].
func (s *Sketch) Trim(since int64) { s.store().Pairs().Trim(since) }

// Span implements [sketch.Timed].
func (s *Sketch) Span() (oldest, newest int64, ok bool) { return s.store().Pairs().Span() }

// Merge implements [sketch.Sketch].
func (s *Sketch) Merge(other sketch.Sketch) error {
	same, ok := other.(*Sketch)
	if !ok {
		return timeline.Mismatch(s, other)
	}
	return s.store().Merge(same.store())
}
