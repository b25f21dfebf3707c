package parquet

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	thrifted "github.com/parquet-go/parquet-go/format"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// A valueFormat appends a Parquet value as the text that a CSV file would hold.
type valueFormat func(into []byte, value parquet.Value) ([]byte, format.FieldKind)

const (
	isoDate     = "2006-01-02"
	isoNoZone   = "2006-01-02T15:04:05.999999"
	isoUTC      = isoNoZone + "Z"
	oldJulian   = 2440588
	secondsADay = 24 * 60 * 60
)

func formatOf(t parquet.Type) valueFormat {
	if t.LogicalType() == nil {
		return formatPhysical
	}
	switch logical := t.LogicalType().Value.(type) {
	case *thrifted.TimestampType:
		layout, perSecond := isoNoZone, int64(time.Second/logical.Unit.Value.Duration())
		if logical.IsAdjustedToUTC {
			layout = isoUTC
		}
		return formatTime(layout, func(v parquet.Value) time.Time {
			return time.Unix(v.Int64()/perSecond, v.Int64()%perSecond*(1e9/perSecond))
		})
	case *thrifted.DateType:
		return formatTime(isoDate, func(v parquet.Value) time.Time { return time.Unix(int64(v.Int32())*secondsADay, 0) })
	case *thrifted.TimeType:
		unit := logical.Unit.Value.Duration()
		return formatTime("15:04:05.999999", func(v parquet.Value) time.Time { return time.Unix(0, v.Int64()*int64(unit)) })
	case *thrifted.DecimalType:
		return func(into []byte, v parquet.Value) ([]byte, format.FieldKind) {
			return oldDecimal(into, v, int(logical.Scale)), format.Untyped
		}
	case *thrifted.UUIDType:
		return func(into []byte, v parquet.Value) ([]byte, format.FieldKind) {
			b := v.ByteArray()
			return fmt.Appendf(into, "%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:]), format.Quoted
		}
	case *thrifted.IntType:
		if !logical.IsSigned {
			return formatUnsigned
		}
	}
	return formatPhysical
}

func formatTime(layout string, instant func(parquet.Value) time.Time) valueFormat {
	return func(into []byte, v parquet.Value) ([]byte, format.FieldKind) {
		return instant(v).UTC().AppendFormat(into, layout), format.Quoted
	}
}

func formatUnsigned(into []byte, v parquet.Value) ([]byte, format.FieldKind) {
	if v.Kind() == parquet.Int32 {
		return strconv.AppendUint(into, uint64(v.Uint32()), 10), format.Number
	}
	return strconv.AppendUint(into, v.Uint64(), 10), format.Untyped
}

func formatPhysical(into []byte, v parquet.Value) ([]byte, format.FieldKind) {
	switch v.Kind() {
	case parquet.Boolean:
		return strconv.AppendBool(into, v.Boolean()), format.Quoted
	case parquet.Int32:
		return strconv.AppendInt(into, int64(v.Int32()), 10), format.Number
	case parquet.Int64:
		return strconv.AppendInt(into, v.Int64(), 10), format.Number
	case parquet.Int96: // Spark's and Impala's timestamp: nanoseconds, then a Julian day
		parts := v.Int96()
		at := time.Unix((int64(parts[2])-oldJulian)*secondsADay, int64(parts[1])<<32|int64(parts[0]))
		return at.UTC().AppendFormat(into, isoUTC), format.Quoted
	case parquet.Float:
		return oldFloat(into, float64(v.Float()), 32), format.Number
	case parquet.Double:
		return oldFloat(into, v.Double(), 64), format.Number
	}
	// Older writers do not mark their strings as such.
	if utf8.Valid(v.ByteArray()) {
		return append(into, v.ByteArray()...), format.Quoted
	}
	return append(into, v.ByteArray()...), format.Blob
}

// oldFloat leaves NaN empty, as data frames use it for a missing value.
func oldFloat(into []byte, x float64, bits int) []byte {
	if math.IsNaN(x) {
		return into
	}
	return strconv.AppendFloat(into, x, 'f', -1, bits)
}

func oldDecimal(into []byte, v parquet.Value, scale int) []byte {
	unscaled := new(big.Int)
	switch v.Kind() {
	case parquet.Int32:
		unscaled.SetInt64(int64(v.Int32()))
	case parquet.Int64:
		unscaled.SetInt64(v.Int64())
	default: // big-endian two's complement
		b := v.ByteArray()
		unscaled.SetBytes(b)
		if len(b) > 0 && b[0] >= 0x80 {
			unscaled.Sub(unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
		}
	}
	if unscaled.Sign() < 0 {
		into = append(into, '-')
	}
	scale = min(max(scale, 0), 1000) // no real scale is near this; a damaged one could be huge
	digits := unscaled.Abs(unscaled).String()
	digits = strings.Repeat("0", max(0, scale+1-len(digits))) + digits
	whole, fraction := digits[:len(digits)-scale], strings.TrimRight(digits[len(digits)-scale:], "0")
	return bytes.TrimSuffix(append(into, whole+"."+fraction...), []byte("."))
}
