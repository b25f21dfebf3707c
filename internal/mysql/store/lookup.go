package store

import (
	"database/sql/driver"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// LookupPartitions turns each range of an index into a WHERE clause. A bound
// that SQLite would compare differently from the engine is left out of the
// clause and checked on each row.
func (t *table) LookupPartitions(ctx *sql.Context, lookup sql.IndexLookup) (sql.PartitionIter, error) {
	chosen, isOurs := lookup.Index.(*index)
	ranges, isRanges := lookup.Ranges.(sql.MySQLRangeCollection)
	if !isOurs || !isRanges {
		return nil, Unsupported("this kind of index look-up")
	}
	if lookup.IsEmptyRange {
		return sql.PartitionsToPartitionIter(), nil
	}
	order := ""
	if chosen.ordered {
		order = t.orderBy(chosen.columns, lookup.IsReverse)
	}
	var parts []sql.Partition
	type identity struct{ clauses, args string }
	seen := map[identity]bool{}
	for _, bounds := range ranges {
		within, err := t.partsWithin(ctx, chosen.columns, bounds)
		if err != nil {
			return nil, err
		}
		for _, p := range within {
			if len(ranges) > 1 && len(p.checks) == 0 && t.folds(chosen.columns) { // 'a' and 'a ' find the same rows
				name := identity{p.clauses, fmt.Sprintf("%#v", p.args)}
				if seen[name] {
					continue
				}
				seen[name] = true
			}
			p.clauses += order
			parts = append(parts, p)
		}
	}
	return sql.PartitionsToPartitionIter(parts...), nil
}

// bytewise names a column without the collation that SQLite may have for it.
func (t *table) bytewise(column int) string {
	return quoteName(t.columns[column].name) + " COLLATE BINARY"
}

func (t *table) orderBy(columns []int, descending bool) string {
	terms := make([]string, len(columns))
	for i, column := range columns {
		terms[i] = t.bytewise(column)
		if descending {
			terms[i] += " DESC"
		}
	}
	return " ORDER BY " + strings.Join(terms, ", ")
}

// partsWithin returns one part, or one for each spelling of a case-blind key.
func (t *table) partsWithin(ctx *sql.Context, columns []int, bounds sql.MySQLRange) ([]part, error) {
	searches, err := t.searchable()
	if err != nil {
		return nil, err
	}
	var points record
	for i := 0; i < len(bounds) && t.folds(columns[:len(bounds)]); i++ {
		point := t.codecs[columns[i]].point(ctx, bounds[i], searches[columns[i]])
		if point == nil {
			break
		}
		points = append(points, point)
	}
	spellings, err := t.spellings(columns[:len(points)], points)
	parts := make([]part, len(spellings))
	for i, spelling := range spellings {
		parts[i] = t.partWithin(ctx, columns, spelling, bounds, searches)
	}
	return parts, err
}

// point returns the stored form of the one value within the bounds, or nil.
func (c *codec) point(ctx *sql.Context, within sql.MySQLRangeColumnExpr, can search) driver.Value {
	if c.folding != nil {
		can = searchEqual
	}
	tests, args, _ := c.tests(ctx, within, can)
	if len(tests) == 1 && tests[0] == "= ?" {
		return args[0]
	}
	return nil
}

// partWithin is given the stored values of the first columns, in place of their bounds.
func (t *table) partWithin(ctx *sql.Context, columns []int, first record, bounds sql.MySQLRange, searches []search) part {
	p := part{args: first}
	var conditions []string
	for i, within := range bounds {
		column := columns[i]
		if i < len(first) {
			conditions = append(conditions, t.bytewise(column)+" = ?")
			continue
		}
		tests, args, complete := t.codecs[column].tests(ctx, within, searches[column])
		for _, test := range tests {
			conditions = append(conditions, t.bytewise(column)+" "+test)
		}
		p.args = append(p.args, args...)
		if !complete {
			p.checks = append(p.checks, check{column: column, within: t.codecs[column].folding.trimBounds(within)})
		}
	}
	if len(conditions) > 0 {
		p.clauses = " WHERE " + strings.Join(conditions, " AND ")
	}
	return p
}

// tests returns SQL such as ">= ?" for the bounds of one column, and whether
// that says everything.
func (c *codec) tests(ctx *sql.Context, within sql.MySQLRangeColumnExpr, can search) (tests []string, args record, complete bool) {
	var lowTest, highTest string
	var low, high any
	withNull := false
	switch cut := within.LowerBound.(type) {
	case sql.Below:
		lowTest, low = ">= ?", cut.Key
	case sql.Above:
		lowTest, low = "> ?", cut.Key
	case sql.AboveNull:
		tests = append(tests, "IS NOT NULL")
	case sql.BelowNull:
		withNull = true
	case sql.AboveAll:
		return []string{"IN ()"}, nil, true
	}
	switch cut := within.UpperBound.(type) {
	case sql.Below:
		highTest, high = "< ?", cut.Key
	case sql.Above:
		highTest, high = "<= ?", cut.Key
	case sql.AboveNull:
		return append(tests, "IS NULL"), nil, withNull
	case sql.BelowNull:
		return []string{"IN ()"}, nil, true
	}
	storedLow, storedHigh := c.bound(ctx, low), c.bound(ctx, high)
	if can >= searchEqual && lowTest == ">= ?" && highTest == "<= ?" && storedLow != nil && reflect.DeepEqual(storedLow, storedHigh) {
		return []string{"= ?"}, record{storedLow}, true
	}
	complete = true
	add := func(test string, key any, stored driver.Value) {
		large, _ := key.(uint64)
		switch {
		case test == "":
		case can == searchOrdered && stored != nil && large <= math.MaxInt64 && !withNull:
			tests, args = append(tests, test), append(args, stored)
		default:
			complete = false
		}
	}
	add(lowTest, low, storedLow)
	add(highTest, high, storedHigh)
	return tests, args, complete
}

// bound returns the stored form of a key, or nil if that would change it.
func (c *codec) bound(ctx *sql.Context, key any) driver.Value {
	key, err := sql.UnwrapAny(ctx, key)
	if key == nil || err != nil {
		return nil
	}
	converted, err := convert(ctx, c.typ, key)
	if err != nil || !sameKey(ctx, key, converted) {
		return nil
	}
	stored, _ := c.encode(ctx, converted)
	_, notNumber := strconv.ParseFloat(strings.TrimSpace(asText(stored)), 64)
	if c.convertsText && notNumber == nil {
		return nil
	}
	return stored
}

// contains reports whether a value lies within the bounds, by the engine's rules.
func contains(ctx *sql.Context, within sql.MySQLRangeColumnExpr, v any) (bool, error) {
	point := sql.NullRangeColumnExpr(within.Typ)
	if v != nil {
		point = sql.ClosedRangeColumnExpr(v, v, within.Typ)
	}
	return point.IsSubsetOf(ctx, within)
}

// sameKey reports whether a conversion rounded nothing away.
func sameKey(ctx *sql.Context, key, converted any) bool {
	switch key := key.(type) {
	case time.Time:
		at, ok := converted.(time.Time)
		return ok && at.Equal(key)
	case float32, float64, *apd.Decimal:
		order, err := types.InternalDecimalType.Compare(ctx, key, converted)
		return reflect.DeepEqual(key, converted) || err == nil && order == 0
	}
	return true
}
