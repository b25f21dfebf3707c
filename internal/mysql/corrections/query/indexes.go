package query

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/lastseen-sql/lastseen/internal/mysql/corrections/scalar"
	"github.com/lastseen-sql/lastseen/internal/mysql/corrections/summary"
)

// A restriction is what one condition says of one column: that it equals one of
// some values, or lies between two, of which either may be nil.
type restriction struct {
	column    *scalar.Expr
	as        scalar.Type
	among     []*scalar.Expr
	low, high *scalar.Expr
	null      bool
}

func (r restriction) isEquality() bool { return r.null || len(r.among) > 0 }

func (r restriction) values() []*scalar.Expr {
	return slices.DeleteFunc(append([]*scalar.Expr{r.low, r.high}, r.among...), func(e *scalar.Expr) bool { return e == nil })
}

var mirrored = map[string]string{"=": "=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}

// restrictions finds what conditions say of the columns of the tables in own,
// in terms of values that use no more than known.
func restrictions(conditions []*scalar.Expr, own, known scalar.Uses) (found []restriction) {
	for _, e := range conditions {
		candidates := []restriction{restrictionOf(e.Op, e.Args)}
		if e.Op == "and" {
			found = append(found, restrictions(e.Args, own, known)...)
		} else if other, ok := mirrored[e.Op]; ok {
			candidates = append(candidates, restrictionOf(other, []*scalar.Expr{e.Args[1], e.Args[0]}))
		}
		for _, r := range candidates {
			if r.column != nil && r.column.Uses&own != 0 && usesOf(r.values())&^known == 0 {
				found = append(found, r)
			}
		}
	}
	return found
}

func usesOf(list []*scalar.Expr) (all scalar.Uses) {
	for _, e := range list {
		all |= e.Uses
	}
	return all
}

// restrictionOf has no column if the operation is of no use to an index.
func restrictionOf(op string, args []*scalar.Expr) (r restriction) {
	switch op {
	case "=", "in":
		r.among = args[1:]
	case ">", ">=":
		r.low = args[1]
	case "<", "<=":
		r.high = args[1]
	case "between":
		r.low, r.high = args[1], args[2]
	case "is null":
		r.null = true
	case "or":
		return alternatives(args)
	default:
		return r
	}
	r.as = scalar.Compared(scalar.TypesOf(args)...)
	if _, plain := args[0].Place(); plain && args[0].Of.Searchable(r.as) {
		r.column = args[0]
	}
	return r
}

// alternatives reads x = 1 OR x = 2 as x IN (1, 2).
func alternatives(args []*scalar.Expr) (all restriction) {
	for i, arg := range args {
		r := restrictionOf(arg.Op, arg.Args)
		if r.column == nil || len(r.among) == 0 || i > 0 && (r.column.Op != all.column.Op || r.as.Kind != all.as.Kind) {
			return restriction{}
		}
		all.column, all.as, all.among = r.column, r.as, append(all.among, r.among...)
	}
	return all
}

// bounds returns the column's values next below and above that of e, which are
// nil where it has none. It reports false if e is NULL, which nothing matches.
func (r restriction) bounds(ctx *sql.Context, e *scalar.Expr, row sql.Row) (below, above any, ok bool, err error) {
	if e == nil {
		return nil, nil, true, nil
	}
	v, err := scalar.Comparable(e, r.as).Eval(ctx, row)
	if v == nil || err != nil {
		return nil, nil, false, err
	}
	below, above = r.column.Of.Bounds(v, r.as)
	return below, above, true, nil
}

// points returns the values that an equality allows, in order, or reports that it cannot tell.
func (r restriction) points(ctx *sql.Context, row sql.Row) (points []any, known bool, err error) {
	for _, e := range r.among {
		below, _, ok, err := r.bounds(ctx, e, row)
		if err != nil || ok && below == nil {
			return nil, false, err
		}
		if ok {
			points = append(points, below)
		}
	}
	compare := r.column.Of.Compare
	slices.SortFunc(points, compare)
	return slices.CompactFunc(points, func(a, b any) bool { return compare(a, b) == 0 }), true, nil
}

// An access is a way to read a table through an index.
type access struct {
	index sql.Index
	types []sql.Type
	// equal has a restriction for each of the index's first columns, and ranges those for the next.
	equal, ranges []restriction
	// sorted is set if the rows come in the order that was asked for.
	sorted, reverse bool
}

func (a *access) uses() (all scalar.Uses) {
	for _, r := range slices.Concat(a.equal, a.ranges) {
		all |= usesOf(r.values())
	}
	return all
}

const uniqueWorth = 1000

// worth guesses how few rows the access reads. A nil access is a scan.
func (a *access) worth() int {
	switch {
	case a == nil:
		return 0
	case a.index.IsUnique() && len(a.equal) == len(a.types) && !slices.ContainsFunc(a.equal, func(r restriction) bool { return r.null }):
		return uniqueWorth
	}
	worth := 8*len(a.equal) + 2*min(2, len(a.ranges))
	if a.sorted {
		worth++
	}
	return worth
}

// bestAccess returns nil if no index helps.
func (s *statement) bestAccess(from *source, given []restriction, order []summary.Key) (best *access) {
	table, ok := from.table.(sql.IndexAddressableTable)
	if !ok || len(given) == 0 && len(order) == 0 {
		return nil
	}
	indexes, err := table.GetIndexes(s.ctx)
	s.fail(err)
	for _, index := range indexes {
		if a := s.accessBy(index, from, given, order); a.worth() > best.worth() {
			best = a
		}
	}
	return best
}

func (s *statement) accessBy(index sql.Index, from *source, given []restriction, order []summary.Key) *access {
	a := &access{index: index}
	var places []int
	for _, c := range index.ColumnExpressionTypes(s.ctx) {
		a.types, places = append(a.types, c.Type), append(places, from.placeOf(c.Expression[len(index.Table())+1:]))
	}
	lists := 0
	for _, place := range places {
		own := slices.DeleteFunc(slices.Clone(given), func(r restriction) bool { return !isAt(r.column, place) })
		// Two lists would multiply.
		i := slices.IndexFunc(own, func(r restriction) bool { return r.isEquality() && (lists == 0 || len(r.among) <= 1) })
		if i < 0 {
			a.ranges = slices.DeleteFunc(own, restriction.isEquality)
			break
		}
		a.equal = append(a.equal, own[i])
		if len(own[i].among) > 1 {
			lists++
		}
	}
	if ordered, ok := index.(sql.OrderedIndex); ok && lists == 0 && ordered.Order(s.ctx) == sql.IndexOrderAsc {
		a.sorted = startsWith(places[len(a.equal):], order) && (!order[0].Descending || ordered.Reversible(s.ctx))
		a.reverse = a.sorted && order[0].Descending
	}
	return a
}

func isAt(e *scalar.Expr, place int) bool {
	own, plain := e.Place()
	return plain && own == place
}

// startsWith reports whether columns of an index give an order, forwards or backwards.
func startsWith(places []int, order []summary.Key) bool {
	for i, key := range order {
		if i == len(places) || !isAt(key.Expr, places[i]) || key.Descending != order[0].Descending || scalar.SortKey(key.Expr) != key.Expr {
			return false
		}
	}
	return len(order) > 0
}

// placeOf returns where the query has a column, or -1.
func (s *source) placeOf(name string) int {
	for i, index := range s.used {
		if strings.EqualFold(s.columns[index].name, name) {
			return s.places[i]
		}
	}
	return -1
}

// lookUp works out the ranges for the values in a row.
func (a *access) lookUp(ctx *sql.Context, row sql.Row) (sql.IndexLookup, error) {
	whole := make(sql.MySQLRange, len(a.types))
	for i, typ := range a.types {
		whole[i] = sql.AllRangeColumnExpr(typ)
	}
	if len(a.ranges) > 0 {
		within, err := between(ctx, a.ranges, row)
		if err != nil {
			return sql.IndexLookup{}, err
		}
		whole[len(a.equal)] = within.rangeOf(a.types[len(a.equal)])
	}
	ranges := sql.MySQLRangeCollection{whole}
	for i, r := range a.equal {
		var err error
		if ranges, err = r.split(ctx, row, ranges, i); err != nil {
			return sql.IndexLookup{}, err
		}
	}
	return sql.IndexLookup{Index: a.index, Ranges: ranges, IsEmptyRange: len(ranges) == 0, IsReverse: a.reverse}, nil
}

// split makes a range for each value that a column may have.
func (r restriction) split(ctx *sql.Context, row sql.Row, ranges sql.MySQLRangeCollection, column int) (split sql.MySQLRangeCollection, err error) {
	points, known, err := r.points(ctx, row)
	if !known {
		return ranges, err
	}
	for _, whole := range ranges {
		typ := whole[column].Typ
		if r.null {
			whole[column] = sql.NullRangeColumnExpr(typ)
			split = append(split, whole)
		}
		for _, point := range points {
			part := slices.Clone(whole)
			part[column] = sql.ClosedRangeColumnExpr(point, point, typ)
			split = append(split, part)
		}
	}
	return split, nil
}

// An extent is a closed range, which is open where an end is nil.
type extent struct {
	low, high any
	empty     bool
}

func between(ctx *sql.Context, all []restriction, row sql.Row) (e extent, err error) {
	for _, r := range all {
		low, _, lowOK, err := r.bounds(ctx, r.low, row)
		if err != nil {
			return e, err
		}
		_, high, highOK, err := r.bounds(ctx, r.high, row)
		if err != nil {
			return e, err
		}
		if low != nil && (e.low == nil || r.column.Of.Compare(low, e.low) > 0) {
			e.low = low
		}
		if high != nil && (e.high == nil || r.column.Of.Compare(high, e.high) < 0) {
			e.high = high
		}
		e.empty = e.empty || !lowOK || !highOK || e.low != nil && e.high != nil && r.column.Of.Compare(e.low, e.high) > 0
	}
	return e, nil
}

func (e extent) rangeOf(typ sql.Type) sql.MySQLRangeColumnExpr {
	switch {
	case e.empty:
		return sql.EmptyRangeColumnExpr(typ)
	case e.low != nil && e.high != nil:
		return sql.ClosedRangeColumnExpr(e.low, e.high, typ)
	case e.low != nil:
		return sql.GreaterOrEqualRangeColumnExpr(e.low, typ)
	case e.high != nil:
		return sql.LessOrEqualRangeColumnExpr(e.high, typ)
	}
	return sql.NotNullRangeColumnExpr(typ)
}
