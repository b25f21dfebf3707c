package store

import (
	"bytes"
	"database/sql/driver"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// A column made from SQLite may hold anything, whatever it was declared as. It
// gets the narrowest MySQL type that holds its declared type and a sample of its
// values. A scan that meets a value outside that type has the whole table
// surveyed, and the statement is run again: nothing is ever cut to fit.

// sampleRows is how many rows the first survey of a table reads.
const sampleRows = 10_000

// classes is a set of SQLite's storage classes.
type classes uint8

const (
	classInteger classes = 1 << iota
	classWide            // an integer that a DOUBLE would round
	classReal
	classText
	classBlob
)

func classOf(v driver.Value) classes {
	switch v := v.(type) {
	case int64:
		if v > 1<<53 || v < -1<<53 {
			return classWide
		}
		return classInteger
	case float64:
		if math.IsInf(v, 0) { // MySQL has no infinity
			return classText | classReal
		}
		return classReal
	case string:
		return classText
	case []byte:
		return classBlob
	}
	return 0
}

// declaredClasses follows SQLite's rules for a column's affinity.
func declaredClasses(declared string) classes {
	has := func(parts ...string) bool {
		return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(declared, part) })
	}
	switch {
	case has("INT", "BOOL"):
		return classInteger
	case has("CHAR", "CLOB", "TEXT"):
		return classText
	case has("BLOB"):
		return classBlob
	case has("REAL", "FLOA", "DOUBLE", "NUMERIC", "DECIMAL"):
		return classReal
	}
	return 0
}

func looseCodec(seen classes) *codec {
	const whole = classInteger | classWide
	c := &codec{search: searchOrdered, encode: asIs}
	var holds classes
	var read func(driver.Value) any
	same := func(v driver.Value) any { return v }
	switch {
	case seen == 0:
		c.typ, c.encode, read = types.LongBlob, encodeUntyped, same
		c.search = searchNone
	case seen&^whole == 0:
		c.typ, holds, read = types.Int64, whole, same
	case seen&^(classInteger|classReal) == 0:
		c.typ, holds, read = types.Float64, classInteger|classReal, asFloat
	case seen == classText:
		c.typ, holds, read = types.LongText, classText, same
	case seen == classBlob:
		c.typ, holds, read = types.LongBlob, classBlob, numberAsText
	case seen&classBlob == 0:
		c.typ, holds, read = types.LongText, ^classBlob, numberAsText
		c.search = searchNone
	default:
		// Text stays a string, so that '42' and x'3432' remain two items.
		c.typ, holds, read = types.LongBlob, ^classes(0), numberAsText
		c.search, c.encode = searchNone, encodeUntyped
	}
	c.decode = func(_ *sql.Context, v driver.Value) (any, error) {
		if classOf(v)&^holds != 0 {
			return nil, errMisfit
		}
		return read(v), nil
	}
	return c
}

func asFloat(v driver.Value) any {
	if whole, ok := v.(int64); ok {
		return float64(whole)
	}
	return v
}

// numberAsText spells a number so that it is the same item to a sketch.
func numberAsText(v driver.Value) any {
	switch number := v.(type) {
	case int64:
		return strconv.FormatInt(number, 10)
	case float64:
		return floatText(number)
	case []byte:
		if number == nil {
			return []byte{}
		}
	}
	return v
}

func floatText(number float64) string { return strconv.FormatFloat(number, 'f', -1, 64) }

// encodeUntyped guesses what a client meant, since the engine has made bytes of
// whatever was sent to a column without a type.
func encodeUntyped(_ *sql.Context, v any) (driver.Value, error) {
	raw := v.([]byte)
	if !utf8.Valid(raw) || bytes.IndexByte(raw, 0) >= 0 {
		return raw, nil
	}
	text := string(raw)
	whole, err := strconv.ParseInt(text, 10, 64)
	if err == nil && strconv.FormatInt(whole, 10) == text {
		return whole, nil
	}
	number, err := strconv.ParseFloat(text, 64)
	if err == nil && number-number == 0 && floatText(number) == text {
		return number, nil
	}
	return text, nil
}

// surveys remembers the classes seen in each table, for all sessions.
type surveys struct {
	mu      sync.Mutex
	byTable map[string]survey
}

type survey struct {
	schemaVersion int64
	seen          []classes
	// settled is false while a column has shown nothing in a table small enough
	// to look at again.
	settled bool
}

// classesOf returns the classes of each column, from a sample or from all rows.
func (s *Session) classesOf(ctx *sql.Context, d *definition, everyRow bool) ([]classes, error) {
	shared, version := &s.store.surveys, s.catalog.version
	shared.mu.Lock()
	known := shared.byTable[d.name]
	shared.mu.Unlock()
	if known.settled && known.schemaVersion == version && len(known.seen) == len(d.columns) && !everyRow {
		return known.seen, nil
	}

	seen := make([]classes, len(d.columns))
	selected := make([]string, len(d.columns))
	for i, c := range d.columns {
		seen[i] = declaredClasses(c.declared)
		// typeof spares SQLite from reading long values.
		selected[i] = fmt.Sprintf("CASE typeof(%[1]s) WHEN 'text' THEN '' WHEN 'blob' THEN x'' ELSE %[1]s END", quoteName(c.name))
	}
	query := "SELECT " + strings.Join(selected, ", ") + " FROM " + quoteName(d.name)
	if !everyRow {
		query += " LIMIT " + strconv.Itoa(sampleRows)
	}
	rows := 0
	err := s.conn.each(ctx.Context, query, nil, func(r record) error {
		rows++
		for i, v := range r {
			seen[i] |= classOf(v)
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", d.name, err)
	}
	shared.mu.Lock()
	defer shared.mu.Unlock()
	if shared.byTable == nil {
		shared.byTable = map[string]survey{}
	}
	shared.byTable[d.name] = survey{schemaVersion: version, seen: seen, settled: rows >= sampleRows || !slices.Contains(seen, 0)}
	return seen, nil
}

// misfit returns the error for a stored value that its column's type refuses.
func (t *table) misfit(ctx *sql.Context, column int, v driver.Value) error {
	c := t.columns[column]
	if c.codec != nil {
		return fmt.Errorf("column %s.%s is %s, but another program stored %.80q in it: correct that with lastseen sql --db",
			t.name, c.name, c.codec.typ, spell(record{v}))
	}
	if _, err := t.session.classesOf(ctx, t.definition, true); err != nil {
		return err
	}
	t.session.mu.Lock()
	defer t.session.mu.Unlock()
	t.session.statement.retyped = true
	return fmt.Errorf("column %s.%s holds values that are not %s, so its type has been widened: run the statement again",
		t.name, c.name, t.codecs[column].typ)
}
