package store

import (
	"database/sql/driver"
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/sqlfuncs"
)

// search says which comparisons SQLite can make for the engine on a column.
type search int

const (
	searchNone search = iota
	searchEqual
	searchOrdered
)

// A codec stores one MySQL type. It picks the form that a SQLite user would
// have typed, which is also the form that is the same item to a sketch.
type codec struct {
	typ      sql.Type
	declared string // the SQLite type; none where SQLite must convert nothing
	search   search
	// convertsText is set where SQLite compares text such as '2026' as a number.
	convertsText bool
	// trims is set in a CHAR of the second format, which keeps no trailing spaces.
	trims bool
	// folding is set where values that are spelled differently may be equal.
	folding *folding
	// encode is given a value of typ, and neither is given NULL.
	encode func(*sql.Context, any) (driver.Value, error)
	decode func(*sql.Context, driver.Value) (any, error)
}

var errMisfit = errors.New("the value does not fit the column's type")

func codecFor(typ sql.Type) (*codec, error) {
	c := &codec{typ: typ, declared: "TEXT", search: searchOrdered, encode: asIs}
	c.decode = func(ctx *sql.Context, v driver.Value) (any, error) { return convert(ctx, typ, v) }
	switch kind := typ.Type(); {
	case kind == sqltypes.Uint64, kind == sqltypes.Bit:
		c.declared, c.encode = "", encodeInteger
	case sqltypes.IsIntegral(kind): // and YEAR
		c.declared, c.encode, c.decode = "INTEGER", encodeInteger, integerDecoder(typ)
	case kind == sqltypes.Float32:
		c.declared, c.encode = "REAL", encodeFloat32
	case kind == sqltypes.Float64:
		c.declared, c.decode = "REAL", keepIf[float64](c.decode)
	case kind == sqltypes.Decimal:
		c.declared, c.encode = "", encodeDecimal
		if typ.(sql.DecimalType).Precision() > 15 { // some values are kept as text
			c.search = searchEqual
		}
	case types.IsTime(typ):
		c.encode, c.decode = timeEncoder(kind), timeDecoder(typ)
	case types.IsBinaryType(typ) && types.IsText(typ):
		c.declared, c.decode = "BLOB", decodeBytes
	case types.IsText(typ):
		c.decode, c.search = keepIf[string](c.decode), textSearch(typ)
	case kind == sqltypes.Enum:
		c.encode, c.decode, c.search = labelEncoder(typ), enumDecoder(typ.(sql.EnumType)), searchEqual
	case kind == sqltypes.Geometry:
		c.declared, c.encode, c.search = "BLOB", encodeGeometry, searchNone
	case kind == sqltypes.Set, kind == sqltypes.Time:
		c.encode, c.search = labelEncoder(typ), searchEqual
	case kind == sqltypes.TypeJSON:
		c.encode, c.search = encodeJSON, searchNone
	default:
		return nil, Unsupported("columns of type %s", typ)
	}
	return c, nil
}

// store returns the stored form of any value that the column's type accepts.
func (c *codec) store(ctx *sql.Context, v any) (driver.Value, error) {
	v, err := sql.UnwrapAny(ctx, v)
	if v == nil || err != nil {
		return nil, err
	}
	if v, err = convert(ctx, c.typ, v); err != nil {
		return nil, err
	}
	if text, ok := v.(string); ok && c.trims {
		v = strings.TrimRight(text, " ")
	}
	return c.encode(ctx, v)
}

func convert(ctx *sql.Context, typ sql.Type, v any) (any, error) {
	converted, inRange, err := typ.Convert(ctx, v)
	if err == nil && inRange != sql.InRange {
		err = sql.ErrValueOutOfRange.New(v, typ)
	}
	return converted, err
}

func withCollation(typ sql.Type, fallback sql.CollationID) sql.Type {
	if collated, ok := typ.(sql.TypeWithCollation); ok && collated.Collation() == sql.Collation_Unspecified {
		if changed, err := collated.WithNewCollation(fallback); err == nil {
			return changed
		}
	}
	return typ
}

// textSearch is the part of a collation that SQLite's byte order can stand for.
func textSearch(typ sql.Type) search {
	switch name := typ.(sql.TypeWithCollation).Collation().Name(); {
	case !strings.HasSuffix(name, "_bin"):
		return searchNone
	case strings.HasPrefix(name, "utf8"), name == "ascii_bin":
		return searchOrdered
	}
	return searchEqual
}

func asIs(_ *sql.Context, v any) (driver.Value, error) { return v, nil }

// keepIf skips the conversion, and its copy, of a value that is right already.
func keepIf[T any](otherwise func(*sql.Context, driver.Value) (any, error)) func(*sql.Context, driver.Value) (any, error) {
	return func(ctx *sql.Context, v driver.Value) (any, error) {
		if _, ok := v.(T); ok {
			return v, nil
		}
		return otherwise(ctx, v)
	}
}

func encodeInteger(ctx *sql.Context, v any) (driver.Value, error) {
	if large, ok := v.(uint64); ok && large > math.MaxInt64 {
		return strconv.FormatUint(large, 10), nil
	}
	return convert(ctx, types.Int64, v)
}

func integerDecoder(typ sql.Type) func(*sql.Context, driver.Value) (any, error) {
	kind := typ.Type()
	return func(ctx *sql.Context, v driver.Value) (any, error) {
		number, ok := v.(int64)
		switch {
		case !ok: // the engine would round a fraction without a word
			return nil, errMisfit
		case kind == sqltypes.Int64:
			return v, nil
		case kind == sqltypes.Int32 && number == int64(int32(number)):
			return int32(number), nil
		}
		return convert(ctx, typ, v)
	}
}

// encodeFloat32 keeps 0.1 as 0.1, and not as 0.10000000149011612.
func encodeFloat32(_ *sql.Context, v any) (driver.Value, error) {
	return sqlfuncs.Float32(v.(float32)).Float(), nil
}

// encodeDecimal gives a number where SQLite has one with the very same digits,
// and else the digits as text.
func encodeDecimal(_ *sql.Context, v any) (driver.Value, error) {
	return storedDecimal(v.(*apd.Decimal).Text('f')), nil
}

func storedDecimal(text string) driver.Value {
	number := sqlfuncs.Decimal(text)
	if number.Type() == sqlfuncs.TypeInt {
		return number.Int()
	}
	digits := string(number.Bytes())
	near, err := strconv.ParseFloat(digits, 64)
	const alwaysExact = 15
	if err == nil && (len(digits) <= alwaysExact || floatText(near) == digits) {
		return near
	}
	return digits
}

func decodeBytes(_ *sql.Context, v driver.Value) (any, error) {
	switch stored := v.(type) {
	case []byte:
		if stored == nil {
			return []byte{}, nil
		}
		return v, nil
	case string:
		return []byte(stored), nil
	}
	return nil, errMisfit
}

// labelEncoder stores what a client sees: 'red' and not its place in the ENUM.
func labelEncoder(typ sql.Type) func(*sql.Context, any) (driver.Value, error) {
	return func(_ *sql.Context, v any) (driver.Value, error) {
		switch typ := typ.(type) {
		case sql.EnumType:
			label, _ := typ.At(int(v.(uint16)))
			return label, nil
		case sql.SetType:
			return typ.BitsToString(v.(uint64))
		}
		return v.(types.Timespan).String(), nil
	}
}

// enumDecoder knows the empty value, which LOAD DATA stores for a wrong label.
func enumDecoder(typ sql.EnumType) func(*sql.Context, driver.Value) (any, error) {
	return func(ctx *sql.Context, v driver.Value) (any, error) {
		if v == "" && typ.IndexOf("") <= 0 {
			return uint16(0), nil
		}
		return convert(ctx, typ, v)
	}
}

func encodeGeometry(_ *sql.Context, v any) (driver.Value, error) {
	return v.(types.GeometryValue).Serialize(), nil
}

func encodeJSON(ctx *sql.Context, v any) (driver.Value, error) {
	return types.JsonToMySqlString(ctx, v.(sql.JSONWrapper))
}

// timeEncoder gives text that sorts in time order, without trailing zeros.
func timeEncoder(kind query.Type) func(*sql.Context, any) (driver.Value, error) {
	layout, zero := "2006-01-02 15:04:05.999999", "0000-00-00 00:00:00"
	if kind == sqltypes.Date {
		layout, zero = time.DateOnly, "0000-00-00"
	}
	return func(_ *sql.Context, v any) (driver.Value, error) {
		at := v.(time.Time)
		if at.Equal(types.ZeroTime) {
			return zero, nil
		}
		return at.Format(layout), nil
	}
}

func timeDecoder(typ sql.Type) func(*sql.Context, driver.Value) (any, error) {
	return func(ctx *sql.Context, v driver.Value) (any, error) {
		text := asText(v)
		if strings.HasPrefix(text, "0000-00-00") {
			return convert(ctx, typ, text)
		}
		// Whatever the sketch functions take for a time, another program may store.
		micros, form, err := clock.FromText([]byte(text), 0)
		if err != nil || form == clock.Blank || form == clock.Counter {
			return nil, errMisfit
		}
		return time.UnixMicro(micros).UTC(), nil
	}
}
