// Package kskb is the state and the encoding of k-SKB.
//
// Each of l subsketches hashes the items anew and keeps their k-skyband, which
// holds the k smallest hashes of every window. The kth of them gives a count, and
// the median of the l counts is the answer.
//
// See section 4 of Zhang, Zhang, Cheema and Lin, "Counting Distinct Objects over Sliding Windows".
package kskb

import (
	"cmp"
	"fmt"

	"github.com/lastseen-sql/lastseen/internal/algo/estimate"
	"github.com/lastseen-sql/lastseen/internal/algo/skyband"
	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/internal/algo/wire"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Store is skybands whose entries carry nothing.
type Store = skyband.Store[struct{}]

// New returns an empty store. Zero subsketches is one, and a k of zero the least
// that meets params.
func New(params sketch.Params, subsketches, k int) (*Store, error) {
	line, err := timeline.New(params)
	if err != nil {
		return nil, err
	}
	kept, bands := cmp.Or(k, estimate.SmallestK(line.Params)), cmp.Or(subsketches, 1)
	if kept < 2 || bands < 1 || bands > skyband.MaxBands {
		return nil, fmt.Errorf("shape {Subsketches:%d K:%d} is out of range: use 1 to %d subsketches and a k from 2 up", subsketches, k, skyband.MaxBands)
	}
	line.Params.Exact = min(line.Params.Exact, kept-1)
	return skyband.NewStore[struct{}](line, kept, bands)
}

// Add implements [sketch.Window.Add].
func Add(s *Store, item sketch.Hash, at int64) {
	e, bands := skyband.Point{Hash: estimate.ThetaHash(item), Time: timeline.Clamp(at)}, s.Bands()
	for i := range bands {
		if i > 0 {
			e.Hash = estimate.ThetaHash(sketch.HashInt(int64(item.H0 + uint64(i)*(item.H1|1))))
		}
		if band := &bands[i]; !band.Dominated(e.Hash, e.Time) {
			s.Push(band, e)
		}
	}
}

// Encode writes the body of a blob.
func Encode(w *wire.Writer, s *Store) { skyband.Write(w, s) }

// Decode reads the body of a blob. After a fault its result is of no use.
func Decode(r *wire.Reader) *Store { return skyband.Read[struct{}](r) }
