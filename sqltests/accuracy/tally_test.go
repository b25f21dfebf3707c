package accuracy

import (
	"fmt"
	"math"

	"github.com/lastseen-sql/lastseen/sketch"
)

const (
	confidence = sketch.DefaultConfidence
	// There are some hundreds of checks, and a sound method fails each with this chance.
	falseAlarm = 1e-5
	// allowedErrors is as many standard errors as that.
	allowedErrors = 4.5
)

// rate counts how often a promise was kept.
type rate struct{ hits, trials int }

func (r *rate) note(kept bool) {
	r.trials++
	if kept {
		r.hits++
	}
}

func (r rate) share() float64 { return float64(r.hits) / float64(r.trials) }

// tooRare reports whether so few hits are next to impossible at the stated
// confidence. No trials are too few.
func (r rate) tooRare() bool {
	logFactorial := func(n int) float64 {
		log, _ := math.Lgamma(float64(n + 1))
		return log
	}
	var chance float64
	for hits := range r.hits + 1 {
		misses := r.trials - hits
		ways := logFactorial(r.trials) - logFactorial(hits) - logFactorial(misses)
		chance += math.Exp(ways + float64(hits)*math.Log(confidence) + float64(misses)*math.Log(1-confidence))
	}
	return r.trials == 0 || chance < falseAlarm
}

func holds(e sketch.Estimate, truth int64) bool { return e.Lower <= truth && truth <= e.Upper }

// narrowed moves each bound a fifth of the way to the count.
func narrowed(e sketch.Estimate) sketch.Estimate {
	return sketch.Estimate{Count: e.Count, Lower: e.Lower + (e.Count-e.Lower)/5, Upper: e.Upper - (e.Upper-e.Count)/5}
}

// tally gathers the answers to one question.
type tally struct {
	truth   int64
	eps     float64
	promise promise

	bounds, narrowed, near   rate
	sum, sumOfSquares, width float64
	impossible               []sketch.Estimate
}

func (y *tally) note(e sketch.Estimate) {
	off, allowed := float64(e.Count-y.truth), y.eps*float64(y.truth)
	if y.promise == nearestEps {
		allowed++
	}
	y.bounds.note(holds(e, y.truth))
	y.narrowed.note(holds(narrowed(e), y.truth))
	y.near.note(math.Abs(off) <= allowed)
	y.sum, y.sumOfSquares, y.width = y.sum+off, y.sumOfSquares+off*off, y.width+float64(e.Upper-e.Lower)
	if !holds(e, e.Count) || e.Lower < 0 || e.Lower == e.Upper && e.Count != y.truth {
		y.impossible = append(y.impossible, e)
	}
}

func (y *tally) bias() float64 { return y.sum / float64(y.bounds.trials) }

// mustBeUnbiased is false where the bounds stand in for the count.
func (y *tally) mustBeUnbiased() bool {
	rough := y.width/float64(y.bounds.trials) > 3*y.eps*float64(y.truth)
	return y.promise < shown || y.promise == shown && !rough
}

func (y *tally) faults() (faults []string) {
	if len(y.impossible) > 0 {
		faults = append(faults, fmt.Sprintf("%+v is out of order, or claims to be exact", y.impossible[0]))
	}
	if y.bounds.tooRare() {
		faults = append(faults, fmt.Sprintf("the bounds held %d times of %d", y.bounds.hits, y.bounds.trials))
	}
	if y.promise <= nearestEps && y.near.tooRare() {
		faults = append(faults, fmt.Sprintf("%d counts of %d were within eps", y.near.hits, y.near.trials))
	}
	const rounding = 0.5
	n := float64(y.bounds.trials)
	noise := allowedErrors * math.Sqrt(max(y.sumOfSquares/n-y.bias()*y.bias(), 0)/n)
	allowed := y.eps/10*float64(y.truth) + rounding + noise
	if y.mustBeUnbiased() && !(math.Abs(y.bias()) <= allowed) {
		faults = append(faults, fmt.Sprintf("a bias of %.1f items, want at most %.1f", y.bias(), allowed))
	}
	return faults
}

// family sums up the trials of one function and method. It leaves exact answers out of its rates.
type family struct {
	name          string
	cases         int
	bounds        rate
	worstCoverage float64
	worstBias     float64 // in eps, of the counts that must be unbiased and are not tiny
}

func (f *family) include(y *tally) {
	f.cases++
	f.worstCoverage = min(f.worstCoverage, y.bounds.share())
	// In a rough count, the mean of so few trials is mostly noise.
	if scale := y.eps * float64(y.truth); y.mustBeUnbiased() && scale >= 10 && y.width/float64(y.bounds.trials) <= 3*scale {
		f.worstBias = max(f.worstBias, math.Abs(y.bias())/scale)
	}
}
