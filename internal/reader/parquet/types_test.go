package parquet

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"testing"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	spec "github.com/parquet-go/parquet-go/format"
)

// Each text is also the item, so a change here changes stored sketches.
func TestLogicalTypes(t *testing.T) {
	number := func(n int64) []byte { return binary.LittleEndian.AppendUint64(nil, uint64(n)) }
	nanos, millis := spec.TimeUnit{Value: new(spec.NanoSeconds)}, spec.TimeUnit{Value: new(spec.MilliSeconds)}
	for _, c := range []struct {
		physical  spec.Type
		logical   spec.LogicalTypeValue
		converted deprecated.ConvertedType
		stored    []byte
		want      string
	}{
		{spec.Int64, &spec.TimestampType{IsAdjustedToUTC: true, Unit: millis}, 0, number(1616199720005), "2021-03-20T00:22:00.005Z"},
		{spec.Int64, &spec.TimestampType{Unit: nanos}, 0, number(-1), "1969-12-31T23:59:59.999999"},
		{spec.Int64, nil, deprecated.TimestampMicros, number(1), "1970-01-01T00:00:00.000001Z"},
		{spec.Int64, nil, deprecated.TimestampMillis, number(math.MaxInt64), "294247-01-10T04:00:54.775Z"},
		{spec.Int96, nil, 0, append(number(2e9), number(2459294)[:4]...), "2021-03-20T00:00:02Z"},
		{spec.Int32, nil, deprecated.Date, number(-1), "1969-12-31"},
		{spec.Int32, nil, deprecated.TimeMillis, number(86_400_000), "24:00:00"},
		{spec.Int64, &spec.TimeType{Unit: nanos}, 0, number(3_723_000_500_999), "01:02:03.0005"},
		{spec.Int32, nil, deprecated.Uint32, number(-1), "4294967295"},
		{spec.Int64, &spec.IntType{}, 0, number(math.MinInt64), "9223372036854775808"},
		{spec.Int64, &spec.DecimalType{Scale: 2}, 0, number(1250), "12.5"},
		{spec.Int32, &spec.DecimalType{Scale: 2}, 0, number(-1200), "-12"},
		{spec.Int32, &spec.DecimalType{Scale: 4}, 0, number(0), "0"},
		{spec.FixedLenByteArray, &spec.DecimalType{Scale: 3}, 0, []byte{0xff, 0xfb}, "-0.005"},
		{spec.FixedLenByteArray, &spec.DecimalType{Scale: 1}, 0, append([]byte{0, 0x80}, make([]byte, 7)...), "922337203685477580.8"},
		{spec.FixedLenByteArray, &spec.DecimalType{}, 0, append([]byte{0xff}, make([]byte, 8)...), "-18446744073709551616"},
		{spec.FixedLenByteArray, new(spec.UUIDType), 0, bytes.Repeat([]byte{0xab, 1}, 8), "ab01ab01-ab01-ab01-ab01-ab01ab01ab01"},
		{spec.FixedLenByteArray, new(spec.Float16Type), 0, []byte{0, 0xc1}, "-2.5"},
		{spec.FixedLenByteArray, new(spec.Float16Type), 0, []byte{1, 0}, "0.000000059604645"},
		{spec.FixedLenByteArray, new(spec.Float16Type), 0, []byte{0, 0x7e}, ""},
		{spec.FixedLenByteArray, nil, deprecated.Interval, slices.Concat(number(14)[:4], number(1)[:4], number(360_001_500)[:4]), "1 year 2 months 1 day 100:00:01.5"},
		{spec.FixedLenByteArray, nil, deprecated.Interval, append(number(1), 0, 0, 0, 0), "1 month"},
		{spec.Float, nil, 0, number(int64(math.Float32bits(0.1))), "0.1"},
	} {
		values, err := typeOf(&spec.SchemaElement{
			Type: thrift.New(c.physical), TypeLength: thrift.New(int32(len(c.stored))),
			LogicalType: spec.LogicalType{Value: c.logical}, ConvertedType: thrift.New(c.converted),
		})
		if err != nil {
			t.Fatalf("%s: %v", c.want, err)
		}
		column, err := new(valueDecoder).decode(&values, spec.Plain, c.stored, 1)
		if got := string(column.AppendText(nil, 0)); err != nil || got != c.want {
			t.Errorf("got %s, %v; want %s", got, err, c.want)
		}
	}
}

func TestOldBitPackedLevels(t *testing.T) {
	var levels []uint32
	rest, err := cutLevels(&levels, []byte{0b00000101, 0b00111001, 0b01110111, 42}, spec.BitPacked, 8, 7)
	if err != nil || !slices.Equal(levels, []uint32{0, 1, 2, 3, 4, 5, 6, 7}) || !bytes.Equal(rest, []byte{42}) {
		t.Error(levels, rest, err)
	}
}
