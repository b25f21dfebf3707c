package parquet

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go/deprecated"
	spec "github.com/parquet-go/parquet-go/format"

	"github.com/lastseen-sql/lastseen/internal/batch"
)

// A valueType says how a leaf's values are stored, and what they mean.
type valueType struct {
	physical spec.Type
	width    int // of a stored value, in bytes; 0 for booleans and byte arrays
	kind     batch.Kind
	mayWiden bool // to Untyped
	isString bool
	// convert, if set, appends the meaning of the stored values to an empty
	// column. Stored numbers come in Ints, a float as its bits.
	convert func(into, stored *batch.Column)
}

func (t *valueType) storesBytes() bool {
	return t.physical == spec.Int96 || t.physical == spec.ByteArray || t.physical == spec.FixedLenByteArray
}

var physicalTypes = map[spec.Type]valueType{
	spec.Boolean:           {kind: batch.Bool},
	spec.Int32:             {width: 4, kind: batch.Int},
	spec.Int64:             {width: 8, kind: batch.Int},
	spec.Int96:             {width: 12, kind: batch.Time, convert: fromInt96},
	spec.Float:             {width: 4, kind: batch.Float, convert: fromFloat32},
	spec.Double:            {width: 8, kind: batch.Float, convert: fromFloat64},
	spec.ByteArray:         {kind: batch.Text}, // older writers do not mark their strings
	spec.FixedLenByteArray: {kind: batch.Text},
}

// typeOf reads a logical type that it does not know as its physical type, as the format asks.
func typeOf(leaf *spec.SchemaElement) (valueType, error) {
	t, known := physicalTypes[leaf.Type.V]
	if !known {
		return t, unsupported("physical type %d", leaf.Type.V)
	}
	t.physical = leaf.Type.V
	if t.physical == spec.FixedLenByteArray {
		t.width = int(leaf.TypeLength.V)
		if t.width <= 0 {
			return t, damaged("column %q has no length", leaf.Name)
		}
	}
	isInteger := t.kind == batch.Int
	fixed := func(width int) bool { return t.physical == spec.FixedLenByteArray && t.width == width }
	fits := true
	switch logical := logicalTypeOf(leaf).(type) {
	case *spec.StringType, *spec.EnumType, *spec.JsonType:
		t.isString = true
	case *spec.IntType:
		fits = isInteger
		if !logical.IsSigned && t.width == 4 {
			t.convert = fromUint32
		} else if !logical.IsSigned {
			t.convert, t.mayWiden = fromUint64, true
		}
	case *spec.DateType:
		t.kind, fits = batch.Date, isInteger
	case *spec.TimestampType:
		if logical.Unit.Value == nil {
			return t, unsupported("the time unit of column %q", leaf.Name)
		} else if t.physical == spec.Int96 {
			break
		}
		t.kind, t.convert, fits = batch.LocalTime, toMicros(logical.Unit.Value.Duration()), isInteger
		if logical.IsAdjustedToUTC {
			t.kind = batch.Time
		}
	case *spec.TimeType:
		if logical.Unit.Value == nil {
			return t, unsupported("the time unit of column %q", leaf.Name)
		}
		t.kind, t.convert, fits = batch.Text, spellTimesOfDay(logical.Unit.Value.Duration()), isInteger
	case *spec.DecimalType:
		fits = (isInteger || t.kind == batch.Text) && logical.Scale >= 0 && logical.Scale <= maxScale
		if logical.Scale != 0 || !isInteger {
			t.kind, t.convert = batch.Untyped, spellDecimals(int(logical.Scale))
		}
	case *spec.UUIDType:
		t.convert, fits = spellEach(appendUUID), fixed(16)
	case *spec.Float16Type:
		t.kind, t.convert, fits = batch.Float, fromFloat16, fixed(2)
	case nil:
		if leaf.ConvertedType.V == deprecated.Interval {
			t.convert, fits = spellEach(appendInterval), fixed(12)
		}
	}
	if !fits {
		return t, damaged("the logical type of column %q does not go with %v", leaf.Name, t.physical)
	}
	return t, nil
}

// logicalTypeOf also translates the converted types that came before logical ones.
func logicalTypeOf(leaf *spec.SchemaElement) spec.LogicalTypeValue {
	if leaf.LogicalType.Value != nil || !leaf.ConvertedType.Valid {
		return leaf.LogicalType.Value
	}
	millis, micros := spec.TimeUnit{Value: new(spec.MilliSeconds)}, spec.TimeUnit{Value: new(spec.MicroSeconds)}
	switch leaf.ConvertedType.V {
	case deprecated.UTF8, deprecated.Enum, deprecated.Json:
		return new(spec.StringType)
	case deprecated.Decimal:
		return &spec.DecimalType{Scale: leaf.Scale.V}
	case deprecated.Date:
		return new(spec.DateType)
	case deprecated.TimeMillis:
		return &spec.TimeType{Unit: millis}
	case deprecated.TimeMicros:
		return &spec.TimeType{Unit: micros}
	case deprecated.TimestampMillis:
		return &spec.TimestampType{IsAdjustedToUTC: true, Unit: millis}
	case deprecated.TimestampMicros:
		return &spec.TimestampType{IsAdjustedToUTC: true, Unit: micros}
	case deprecated.Uint8, deprecated.Uint16, deprecated.Uint32, deprecated.Uint64:
		return &spec.IntType{IsSigned: false}
	}
	return nil
}

func fromUint32(into, stored *batch.Column) {
	for _, n := range stored.Ints {
		into.AppendInt(int64(uint32(n)))
	}
}

func fromUint64(into, stored *batch.Column) {
	if !slices.ContainsFunc(stored.Ints, func(n int64) bool { return n < 0 }) {
		into.Ints = append(into.Ints, stored.Ints...)
		return
	}
	into.Kind = batch.Untyped
	var digits [20]byte
	for _, n := range stored.Ints {
		into.AppendBytes(strconv.AppendUint(digits[:0], uint64(n), 10))
	}
}

// toMicros drops what is below a microsecond, and saturates what is too large.
func toMicros(unit time.Duration) func(into, stored *batch.Column) {
	switch unit {
	case time.Millisecond:
		return func(into, stored *batch.Column) {
			into.Ints = resize(into.Ints, len(stored.Ints))
			for i, millis := range stored.Ints {
				into.Ints[i] = min(max(millis, math.MinInt64/1000), math.MaxInt64/1000) * 1000
			}
		}
	case time.Nanosecond:
		return func(into, stored *batch.Column) {
			into.Ints = resize(into.Ints, len(stored.Ints))
			for i, nanos := range stored.Ints {
				into.Ints[i] = floorToMicros(nanos)
			}
		}
	}
	return nil
}

func floorToMicros(nanos int64) int64 {
	if nanos%1000 < 0 {
		return nanos/1000 - 1
	}
	return nanos / 1000
}

// fromInt96 reads Spark's and Impala's timestamp: nanoseconds, then a Julian day.
// Spark's sums wrap around for far years, and these wrap back.
func fromInt96(into, stored *batch.Column) {
	const julian1970, microsADay = 2440588, 86_400_000_000
	for i := range stored.Spans {
		b := stored.Bytes(i)
		nanos, day := int64(binary.LittleEndian.Uint64(b)), int32(binary.LittleEndian.Uint32(b[8:]))
		into.AppendInt((int64(day)-julian1970)*microsADay + floorToMicros(nanos))
	}
}

func fromFloat64(into, stored *batch.Column) {
	for _, bits := range stored.Ints {
		appendFloat(into, math.Float64frombits(uint64(bits)))
	}
}

func fromFloat32(into, stored *batch.Column) {
	for _, bits := range stored.Ints {
		appendFloat(into, widen(math.Float32frombits(uint32(bits))))
	}
}

func fromFloat16(into, stored *batch.Column) {
	for i := range stored.Spans {
		bits := binary.LittleEndian.Uint16(stored.Bytes(i))
		exponent, fraction := int(bits>>10&31), float64(bits&1023)
		var x float64
		switch {
		case exponent == 0:
			x = math.Ldexp(fraction, -24)
		case exponent < 31:
			x = math.Ldexp(1024+fraction, exponent-25)
		case fraction == 0:
			x = math.Inf(1)
		default:
			x = math.NaN()
		}
		if bits>>15 == 1 {
			x = -x
		}
		appendFloat(into, widen(float32(x)))
	}
}

// widen goes by the shortest decimal, so that 0.1 is the 0.1 of a CSV file and not 0.10000000149.
func widen(x float32) float64 {
	var digits [24]byte
	wide, _ := strconv.ParseFloat(string(strconv.AppendFloat(digits[:0], float64(x), 'e', -1, 32)), 64)
	return wide
}

// appendFloat makes NaN NULL, as data frames use it for a missing value.
func appendFloat(into *batch.Column, x float64) {
	if math.IsNaN(x) {
		into.AppendNull()
	} else {
		into.AppendFloat(x)
	}
}
