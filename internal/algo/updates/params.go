// Package updates stores the updates sketches, whose state is a sum over their
// rows. A method defines its sketch type on a store, which lets the codec reach
// the state with a conversion and no exported name.
package updates

import (
	"errors"
	"fmt"

	"github.com/lastseen-sql/lastseen/sketch"
)

func resolve(params sketch.Params) (sketch.Params, error) {
	params, err := params.Resolve()
	if err == nil && (params.Resolution != 0 || params.Horizon != 0 || params.Unit != sketch.UnitBySize) {
		err = errors.New("an updates sketch has no times: leave resolution, horizon and unit unset")
	}
	return params, err
}

func tooFine(params sketch.Params) error {
	return fmt.Errorf("%w at eps %v and confidence %v: raise eps or lower confidence", sketch.ErrTooLarge, params.Eps, params.Confidence)
}

func exactly(items int) sketch.Estimate {
	return sketch.Estimate{Count: int64(items), Lower: int64(items), Upper: int64(items)}
}
