package dates

import (
	"errors"
	"slices"
	"time"

	"github.com/lastseen-sql/lastseen/internal/batch"
	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
	"github.com/lastseen-sql/lastseen/internal/reader/numbers"
	"github.com/lastseen-sql/lastseen/sketch"
)

var errOutOfRange = errors.New("is outside the years 0000 to 9999")

// Value reads a row of any kind that is not NULL.
func (p *Parser) Value(c *batch.Column, row int) (Stamp, error) {
	switch c.Kind {
	case batch.Text, batch.Untyped, batch.Blob:
		return p.Time(format.TrimBlank(c.Bytes(row)))
	case batch.Int:
		return p.Int(c.Int(row))
	case batch.Float:
		return p.Float(c.Float(row))
	case batch.Bool:
		return Stamp{}, ErrNotATime
	}
	n, scale := c.Int(row), scaleOf(c.Kind)
	if n < clock.Min/scale || n > clock.Max/scale {
		return Stamp{}, errOutOfRange
	}
	if c.Kind == batch.Time {
		return Stamp{Micros: n, Zoned: true}, nil
	}
	return Stamp{Micros: p.FromWall(n * scale), DateOnly: c.Kind == batch.Date}, nil
}

func scaleOf(kind batch.Kind) int64 {
	if kind == batch.Date {
		return clock.DayLength
	}
	return 1
}

// Uniform reads a column with no NULLs at once, if all its values are typed times,
// or ISO text, or whole epoch numbers of one unit. It is Value for each row, in a
// fraction of the time. The stamp describes them all.
func (p *Parser) Uniform(micros []int64, c *batch.Column) (all Stamp, ok bool) {
	switch {
	case len(micros) == 0 || c.Kind == batch.Float || c.Kind == batch.Bool:
		return all, false
	case c.Kind.HasBytes():
		if c.Dictionary == 0 && numbers.Ints(micros, c.Data, c.Spans) == len(micros) {
			return p.fromEpoch(micros)
		}
		return p.fromISO(micros, c)
	case c.Dictionary == 0:
		copy(micros, c.Ints)
	default:
		for row, code := range c.Codes {
			micros[row] = c.Ints[code]
		}
	}
	if c.Kind == batch.Int {
		return p.fromEpoch(micros)
	}
	return p.fromTyped(micros, c.Kind)
}

func bounds(values []int64) (least, most int64) {
	least, most = values[0], values[0]
	for _, n := range values {
		least, most = min(least, n), max(most, n)
	}
	return least, most
}

func multiply(values []int64, scale int64) {
	if scale != 1 {
		for i := range values {
			values[i] *= scale
		}
	}
}

func (p *Parser) fromTyped(values []int64, kind batch.Kind) (Stamp, bool) {
	scale := scaleOf(kind)
	least, most := bounds(values)
	if least < clock.Min/scale || most > clock.Max/scale {
		return Stamp{}, false
	}
	multiply(values, scale)
	if kind != batch.Time && p.Zone != nil {
		for i, wall := range values {
			values[i] = p.FromWall(wall)
		}
	}
	return Stamp{Form: ISO, DateOnly: kind == batch.Date}, true
}

// fromEpoch goes by the least and the greatest number: if those have one unit, all have.
func (p *Parser) fromEpoch(values []int64) (Stamp, bool) {
	least, most := bounds(values)
	first, firstForm, firstErr := clock.FromInt(least, p.Unit)
	last, _, lastErr := clock.FromInt(most, p.Unit)
	if p.Serial || least <= 0 || firstForm != clock.Epoch || firstErr != nil || lastErr != nil || p.Unit == sketch.UnitJulian {
		return Stamp{}, false
	}
	scale := first / least // 0 for nanoseconds
	if last/most != scale || scale == 1000 && slices.ContainsFunc(values, IntMayBeCompact) {
		return Stamp{}, false
	}
	if scale > 0 {
		multiply(values, scale)
		return Stamp{Form: Epoch}, true
	}
	for i := range values {
		values[i] /= 1000
	}
	return Stamp{Form: Epoch}, true
}

func (p *Parser) fromISO(micros []int64, c *batch.Column) (Stamp, bool) {
	longest := 0
	for row := range micros {
		text := c.Bytes(row)
		at, zoned, ok := clock.ParseISO(text)
		if !ok {
			return Stamp{}, false
		}
		if !zoned {
			at = p.FromWall(at)
		}
		micros[row], longest = at, max(longest, len(text))
	}
	return Stamp{Form: ISO, DateOnly: longest == len(time.DateOnly)}, true
}
