package typing

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/lastseen-sql/lastseen/internal/batch"
	"github.com/lastseen-sql/lastseen/internal/reader/dates"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
	"github.com/lastseen-sql/lastseen/internal/reader/numbers"
)

func (o *Observer) observeBytes(c *batch.Column) {
	g, rows := o.guess, c.Len()
	if o.Place.NoLines && !g.hasBlob { // text files have been made UTF-8
		g.hasBlob = hasBlob(c)
	}
	mayBeInts := c.Kind == batch.Untyped && c.Dictionary == 0 && len(c.Nulls) == 0
	o.ints = slices.Grow(o.ints[:0], rows)
	for row := 0; row < rows && !g.isPlainlyText(); row++ {
		if mayBeInts && g.times.count == 0 && !g.numbers.withPoint.has(numbers.None) {
			run := numbers.Ints(o.ints[:rows], c.Data, c.Spans[row:])
			o.observeInts(o.ints[:run])
			row += run
			if row == rows {
				break
			}
		}
		if text := c.Bytes(row); len(text) > 0 && !c.IsNull(row) {
			o.observeText(text, c.Kind == batch.Untyped, row)
		}
	}
}

func hasBlob(c *batch.Column) bool {
	for row := range c.Len() {
		if !c.IsNull(row) && !utf8.Valid(c.Bytes(row)) {
			return true
		}
	}
	return false
}

func (g *Guess) isPlainlyText() bool {
	return g.NoDates && g.words&notABoolean != 0 && g.hasFewNumbers()
}

func (g *Guess) hasFewNumbers() bool {
	return g.values-4*(g.numbers.count+g.numbers.padded) >= patience && g.numbers.withComma.has(numbers.None) && g.numbers.withPoint.has(numbers.None)
}

func (o *Observer) observeText(text []byte, untyped bool, row int) {
	g := o.guess
	g.values++
	if g.words&notABoolean == 0 {
		g.words |= wordOf(text, untyped)
	}
	// A column is mostly of one kind, so that kind is tried first.
	datesFirst := g.times.count > 0 && !g.NoDates
	if datesFirst && o.observeDate(text, row) && !format.AllDigits(text) {
		g.numbers.add(numbers.None, 1)
		return
	}
	shape := numbers.None
	if !untyped {
		g.numbers.add(shape, 1)
	} else if !g.hasFewNumbers() {
		shape = o.observeNumber(text, row)
	}
	if !datesFirst && !g.NoDates && (shape == numbers.None || dates.MayBeCompact(text)) {
		o.observeDate(text, row)
	}
}

// wordOf takes a string in a format that has booleans for a string.
func wordOf(text []byte, untyped bool) wordSet {
	value, ok := batch.ParseBool(text)
	if !ok || !untyped {
		return notABoolean
	}
	word := [...]wordSet{1: letters, 2: yesOrNo, 3: yesOrNo, 4: trueOrFalse, 5: trueOrFalse}[len(text)]
	if text[0] < 'a' {
		word |= sawCapital
	}
	if value {
		return word | sawTrue
	}
	return word | sawFalse
}

// maxPadded digits always fit 64 bits.
const maxPadded = 18

// amount matches $12.50, 12 % and 1,234.5.
var amount = regexp.MustCompile(`^-?(\p{Sc} ?-?[\d.,]+|[\d.,]+ ?[\p{Sc}%]|\d{1,3}(,\d{3})+(\.\d+)?)$`)

// observeNumber returns the value's shape with a decimal point.
func (o *Observer) observeNumber(text []byte, row int) numbers.Shape {
	n, number := &o.guess.numbers, text
	withPoint := numbers.ShapeOf(text)
	withComma := withPoint
	if o.Commas != numbers.Point && withPoint != numbers.SmallInteger {
		o.scratch = numbers.FromCommaStyle(o.scratch[:0], text)
		withComma = numbers.ShapeOf(o.scratch)
		if bytes.IndexByte(text, ',') >= 0 && withComma != numbers.None {
			number, n.sureComma = o.scratch, n.sureComma || o.Commas.IsDecimalComma(text)
			if n.firstComma.text == "" {
				n.firstComma = o.sight(text, row)
			}
		}
	}
	if withPoint == numbers.SmallInteger || withPoint == numbers.LargeInteger {
		n.widths |= 1 << len(text)
	} else if len(text) <= maxPadded && format.AllDigits(text) {
		n.padded, n.widths = n.padded+1, n.widths|1<<len(text)
	}
	n.withPoint |= 1 << withPoint
	n.withComma |= 1 << withComma
	switch {
	case withPoint != numbers.None || withComma != numbers.None:
		n.count++
		if o.Settings.Serial || !n.notRecentSerial {
			days, _ := strconv.ParseFloat(string(number), 64)
			n.addSerial(days)
		}
	case n.firstText.text == "":
		n.firstText, n.firstIsAmount = o.sight(text, row), amount.Match(text)
	}
	return withPoint
}

// observeDate reports whether the value is one.
func (o *Observer) observeDate(text []byte, row int) bool {
	t, trimmed := &o.guess.times, format.TrimBlank(text)
	st, err := o.parser.Date(trimmed)
	if err != nil || looksLikeVersion(trimmed) {
		if t.firstText.text == "" {
			t.firstText = o.sight(text, row)
		}
		return false
	}
	t.add(st, 1)
	if st.Form == dates.ISO {
		o.guess.Respell = o.guess.Respell || len(trimmed) < len(text)
		t.oddISO = t.oddISO || len(trimmed) < len(text) || !sqliteReads(text)
	} else {
		t.inStrings, t.shortYears = o.Place.NoLines, t.shortYears || st.ShortYear
		t.order.Observe(st.Form, trimmed, o.Place.At(o.Rows.Line(row)))
	}
	return true
}

func (t *timeGuess) add(st dates.Stamp, count int) {
	if st.Form == dates.Compact {
		t.compact += int64(count)
	} else {
		t.count += int64(count)
	}
	t.forms |= 1 << st.Form
	t.hasClock = t.hasClock || !st.DateOnly
	t.hasLocalClock = t.hasLocalClock || !st.DateOnly && !st.Zoned
	t.hasLocalDate = t.hasLocalDate || st.DateOnly
}

// looksLikeVersion keeps 3.11.12 from being a date, as 03.11.12 is.
func looksLikeVersion(text []byte) bool {
	return len(text) < len("03.11.12") && bytes.IndexByte(text, '.') >= 0
}

// sqliteReads reports whether SQLite's date functions take a valid ISO time as it is meant.
func sqliteReads(text []byte) bool {
	if len(text) < len("2006-01-02 15:04") || text[4] != '-' {
		return len(text) == len(time.DateOnly)
	}
	if text[10] != ' ' && text[10] != 'T' || text[13] != ':' || string(text[11:13]) == "24" {
		return false
	}
	rest := text[16:]
	if len(rest) >= len(":05") && rest[0] == ':' && rest[1] < '6' {
		rest = rest[3:]
		if len(rest) > 0 && rest[0] == '.' {
			rest = bytes.TrimLeft(rest[1:], "0123456789")
		}
	}
	rest = bytes.TrimPrefix(rest, []byte(" "))
	switch len(rest) {
	case 0, len("Z"):
		return true
	case len("+07:00"):
		return (rest[0] == '+' || rest[0] == '-') && string(rest[1:3]) <= "14"
	}
	return false
}
