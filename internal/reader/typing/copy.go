package typing

import (
	"math"
	"slices"

	"github.com/lastseen-sql/lastseen/internal/batch"
)

// A copier takes a column out of its source's memory, and makes empty text NULL.
type copier struct {
	// entries is a copy of the last dictionary. It is shared, and never written to.
	entries  batch.Column
	hasEmpty bool
}

func (c *copier) copy(from, space *batch.Column) batch.Column {
	space.Nulls = append(space.Nulls, from.Nulls...)
	switch {
	case from.Dictionary != 0:
		return c.copyCoded(from, space)
	case from.Kind.HasBytes():
		copyBytes(from, space)
	case from.Kind == batch.Float:
		space.Floats = append(space.Floats, from.Floats...)
	default:
		space.Ints = append(space.Ints, from.Ints...)
	}
	return *space
}

func (c *copier) copyCoded(from, space *batch.Column) batch.Column {
	if c.entries.Dictionary != from.Dictionary {
		entries := from.Entries()
		copied := c.copy(&entries, &batch.Column{Kind: space.Kind})
		c.entries, c.entries.Dictionary, c.hasEmpty = copied, from.Dictionary, len(copied.Nulls) > 0
	}
	space.Codes = append(space.Codes, from.Codes...)
	if c.hasEmpty {
		for row, code := range from.Codes {
			if c.entries.IsNull(int(code)) {
				setNull(space, row)
			}
		}
	}
	coded := c.entries
	coded.Codes, coded.Nulls = space.Codes, space.Nulls
	return coded
}

func setNull(c *batch.Column, row int) {
	c.Nulls = append(c.Nulls, make([]bool, max(0, row+1-len(c.Nulls)))...)
	c.Nulls[row] = true
}

func copyBytes(from, into *batch.Column) {
	first, last, size := uint32(math.MaxUint32), uint32(0), 0
	for row, span := range from.Spans {
		if span.Start == span.End {
			setNull(into, row)
			continue
		}
		first, last, size = min(first, span.Start), max(last, span.End), size+int(span.End-span.Start)
	}
	// One copy of all that lies between the values beats one for each, unless they lie far apart.
	if size == 0 || int(last-first) > size+64*len(from.Spans) {
		for row := range from.Spans {
			into.AppendBytes(from.Bytes(row))
		}
		return
	}
	into.Data = append(into.Data, from.Data[first:last]...)
	into.Spans = slices.Grow(into.Spans, len(from.Spans))[:len(from.Spans)]
	for row, span := range from.Spans {
		into.Spans[row] = batch.Span{Start: span.Start - first, End: span.End - first}
		if span.Start == span.End {
			into.Spans[row] = batch.Span{}
		}
	}
}
