package wire

import (
	"fmt"
	"math"
	"time"

	"github.com/lastseen-sql/lastseen/internal/algo/timeline"
	"github.com/lastseen-sql/lastseen/sketch"
)

// The stored settings, in the order of their flag bits.
const (
	fieldEps = iota
	fieldConfidence
	fieldExact
	fieldResolution
	fieldHorizon
	fieldUnit
	fieldTrimmed
	fieldCount
)

// storedDefaults are the values of absent fields. They belong to the format,
// and would stay if the defaults in package sketch changed.
var storedDefaults = [fieldCount]int64{fieldEps: 20_000, fieldConfidence: 950_000, fieldExact: 256, fieldTrimmed: timeline.None}

// Params writes the settings of a sketch that has no times.
func (w *Writer) Params(p sketch.Params) { w.Line(&timeline.Line{Params: p, Trimmed: timeline.None}) }

// Line writes a byte of flags, then each setting that differs from its default.
func (w *Writer) Line(line *timeline.Line) {
	p := line.Params
	fields := [fieldCount]int64{
		int64(math.Round(p.Eps * 1e6)), int64(math.Round(p.Confidence * 1e6)), int64(line.Exact()),
		p.Resolution.Microseconds(), p.Horizon.Microseconds(), int64(p.Unit), line.Trimmed,
	}
	flags := len(w.Data)
	w.Byte(0)
	for i, value := range fields {
		if value != storedDefaults[i] {
			w.Data[flags] |= 1 << i
			w.Varint(value)
		}
	}
}

// Params reads the settings of a sketch that has no times.
func (r *Reader) Params() sketch.Params {
	line := r.Line()
	p := line.Params
	r.Check(line.Trimmed == timeline.None && p.Resolution == 0 && p.Horizon == 0 && p.Unit == sketch.UnitBySize,
		"it has settings for times but no times")
	return p
}

// Line returns usable settings even after a fault.
func (r *Reader) Line() timeline.Line {
	flags := r.Byte()
	if flags>>fieldCount != 0 {
		r.Fail(fmt.Errorf("%w: it has a setting that is unknown here; upgrade", ErrNewer))
	}
	fields := storedDefaults
	for i := range fields {
		if flags>>i&1 != 0 {
			fields[i] = r.Varint()
			r.Check(fields[i] != storedDefaults[i], "a default setting is spelled out")
		}
	}
	const longest = math.MaxInt64 / int64(time.Microsecond)
	within := func(field int, low, high int64) bool { return fields[field] >= low && fields[field] <= high }
	r.Check(within(fieldEps, 1, 1e6) && within(fieldConfidence, 1, 1e6) && within(fieldExact, 0, math.MaxInt32) &&
		within(fieldResolution, 0, longest) && fields[fieldResolution] != 1 && within(fieldHorizon, 0, longest) &&
		within(fieldUnit, 0, math.MaxUint8), "a setting is out of range")

	params := sketch.Params{
		Eps:        float64(fields[fieldEps]) / 1e6,
		Confidence: float64(fields[fieldConfidence]) / 1e6,
		Exact:      int(fields[fieldExact]),
		Resolution: time.Duration(fields[fieldResolution]) * time.Microsecond,
		Horizon:    time.Duration(fields[fieldHorizon]) * time.Microsecond,
		Unit:       sketch.Unit(fields[fieldUnit]),
	}
	if params.Exact == 0 {
		params.Exact = sketch.ExactNone
	}
	line, err := timeline.New(params)
	if !r.Accept(err) {
		line, _ = timeline.New(sketch.Params{})
		return line
	}
	line.Trimmed = fields[fieldTrimmed]
	r.Check(line.Trimmed == timeline.None || within(fieldTrimmed, line.Round(-timeline.Limit), timeline.Limit) &&
		line.Round(line.Trimmed) == line.Trimmed, "its trim is not a tick")
	return line
}
