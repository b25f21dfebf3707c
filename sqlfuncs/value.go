package sqlfuncs

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/lastseen-sql/lastseen/internal/clock"
)

// Type is the SQL type of a [Value].
type Type uint8

// The types of values.
const (
	TypeNull Type = iota
	TypeInt
	TypeFloat
	TypeText
	TypeBlob
	TypeJSON // text that holds JSON; only results have it
)

// Value is an argument or a result. The zero Value is NULL. Text and blobs
// share the bytes that they were made from, and never change them.
//
// Each SQL type has a constructor, which gives the Value that SQLite would hold
// for the same data. That is why all engines build the same blobs.
type Value struct {
	data   []byte
	number int64 // an integer, or the bits of a float
	kind   Type
	digits bool // the text is an exact number
}

// Null returns NULL.
func Null() Value { return Value{} }

// Int returns an integer. A boolean is 0 or 1.
func Int(n int64) Value { return Value{kind: TypeInt, number: n} }

// Uint returns an unsigned integer, as its digits if it is beyond int64.
func Uint(n uint64) Value {
	if n > math.MaxInt64 {
		return Text(strconv.AppendUint(nil, n, 10))
	}
	return Int(int64(n))
}

// Float returns a floating-point number.
func Float(x float64) Value { return Value{kind: TypeFloat, number: int64(math.Float64bits(x))} }

// Float32 returns the number that x prints as: 0.1 rather than 0.10000000149.
func Float32(x float32) Value {
	var digits [32]byte
	wide, _ := strconv.ParseFloat(string(strconv.AppendFloat(digits[:0], float64(x), 'g', -1, 32)), 64)
	return Float(wide)
}

// Decimal returns an exact number from its plain digits, such as "-12.50". The
// scale does not matter: that is the same Value as "-12.5".
func Decimal(digits string) Value {
	if strings.Contains(digits, ".") {
		digits = strings.TrimSuffix(strings.TrimRight(digits, "0"), ".")
	}
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return Int(n)
	}
	return Value{kind: TypeText, data: []byte(digits), digits: true}
}

// Text returns UTF-8 text. A string is copied; a slice is shared.
func Text[T string | []byte](text T) Value { return Value{kind: TypeText, data: []byte(text)} }

// Blob returns bytes.
func Blob(data []byte) Value { return Value{kind: TypeBlob, data: data} }

// Time returns an instant, as the text "2006-01-02 15:04:05" in UTC, with up to
// six decimals if it has any.
func Time(t time.Time) Value { return Text(clock.FormatSQL(t.UnixMicro())) }

// Date returns the calendar day of t in its own zone, as the text "2006-01-02".
func Date(t time.Time) Value { return Text(t.AppendFormat(nil, time.DateOnly)) }

// Type returns the value's type.
func (v Value) Type() Type { return v.kind }

// Int returns the number in a [TypeInt].
func (v Value) Int() int64 { return v.number }

// Float returns the number in a [TypeFloat].
func (v Value) Float() float64 { return math.Float64frombits(uint64(v.number)) }

// Bytes returns the contents of a [TypeText], [TypeBlob] or [TypeJSON].
func (v Value) Bytes() []byte { return v.data }

// String spells the value for a message: quoted, escaped and cut short.
func (v Value) String() string {
	const most = 60
	shown, more := v.data, ""
	switch v.kind {
	case TypeNull:
		return "NULL"
	case TypeInt:
		return strconv.FormatInt(v.number, 10)
	case TypeFloat:
		return strconv.FormatFloat(v.Float(), 'g', -1, 64)
	case TypeBlob:
		if len(shown) > most/4 {
			shown, more = shown[:most/4], "..."
		}
		return fmt.Sprintf("x'%X'%s", shown, more)
	}
	if len(shown) > most {
		shown, more = shown[:most], "..."
	}
	return strconv.Quote(string(shown)) + more
}

func (v *Value) isNull() bool { return v.kind == TypeNull }

func (v *Value) equal(other *Value) bool {
	return v.kind == other.kind && v.number == other.number && (len(v.data)|len(other.data) == 0 || bytes.Equal(v.data, other.data))
}

func (v *Value) clone() Value {
	return Value{data: bytes.Clone(v.data), number: v.number, kind: v.kind, digits: v.digits}
}
