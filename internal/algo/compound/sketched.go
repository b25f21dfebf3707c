package compound

import (
	"github.com/lastseen-sql/lastseen/internal/algo/matrix"
	"github.com/lastseen-sql/lastseen/internal/algo/pcsa"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Sketched is a Counter whose memory does not follow the window: one pcsa sketch,
// with the numbers of the basic windows as its times.
type Sketched struct{ store *matrix.Store }

// NewSketched returns a counter with the relative error eps.
func NewSketched(eps float64) (Sketched, error) {
	s, err := pcsa.New(sketch.Params{Eps: eps})
	return Sketched{s}, err
}

// Add implements [Counter].
func (s Sketched) Add(item sketch.Hash, basic int64) { s.store.Add(item, basic) }

// Close implements [Counter].
func (s Sketched) Close(first, _ int64) int64 {
	e, _ := pcsa.Count(s.store, first) // only a horizon or a trim makes it fail
	return e.Count
}
