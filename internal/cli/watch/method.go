package watch

import (
	"fmt"
	"strings"

	"github.com/lastseen-sql/lastseen/internal/algo/compound"
	"github.com/lastseen-sql/lastseen/internal/algo/compound/ahdv"
	"github.com/lastseen-sql/lastseen/internal/algo/compound/hdv"
	"github.com/lastseen-sql/lastseen/internal/algo/compound/ldv"
)

// NewCounter returns an empty counter of the named method. Only pcsa uses eps.
func NewCounter(method string, eps float64, epsGiven bool) (compound.Counter, error) {
	var exact compound.Counter
	switch strings.ToLower(method) {
	case "pcsa":
		return compound.NewSketched(eps)
	case "ldv":
		exact = new(ldv.Counter)
	case "hdv":
		exact = new(hdv.Counter)
	case "ahdv":
		exact = new(ahdv.Counter)
	default:
		return nil, fmt.Errorf("unknown method %q: use pcsa, ahdv, hdv or ldv", method)
	}
	if epsGiven {
		return nil, fmt.Errorf("method %s is exact and takes no --eps: leave it out, or use --method pcsa", method)
	}
	return exact, nil
}
