package mysql

import (
	"fmt"
	"time"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/sqlfuncs"
)

// A reader converts the values of one argument. Text is valid until the next read.
type reader struct {
	typ  sql.Type
	text []byte
}

func (r *reader) read(ctx *sql.Context, v any) (sqlfuncs.Value, error) {
	switch v := v.(type) {
	case nil:
		return sqlfuncs.Null(), nil
	case int64:
		return sqlfuncs.Int(v), nil
	case string:
		r.text = append(r.text[:0], v...)
		return sqlfuncs.Text(r.text), nil
	case []byte:
		if types.IsTextOnly(r.typ) {
			return sqlfuncs.Text(v), nil
		}
		return sqlfuncs.Blob(v), nil
	case time.Time:
		return r.readTime(v), nil
	case float64:
		return sqlfuncs.Float(v), nil
	case float32:
		return sqlfuncs.Float32(v), nil
	case *apd.Decimal:
		return sqlfuncs.Decimal(v.Text('f')), nil
	case bool:
		if v {
			return sqlfuncs.Int(1), nil
		}
		return sqlfuncs.Int(0), nil
	case int:
		return sqlfuncs.Int(int64(v)), nil
	case int8:
		return sqlfuncs.Int(int64(v)), nil
	case int16:
		return sqlfuncs.Int(int64(v)), nil
	case int32:
		return sqlfuncs.Int(int64(v)), nil
	case uint:
		return r.readUnsigned(uint64(v))
	case uint8:
		return r.readUnsigned(uint64(v))
	case uint16:
		return r.readUnsigned(uint64(v))
	case uint32:
		return r.readUnsigned(uint64(v))
	case uint64:
		return r.readUnsigned(v)
	case types.Timespan:
		return sqlfuncs.Text(v.String()), nil
	case sql.JSONWrapper:
		text, err := types.JsonToMySqlString(ctx, v)
		return sqlfuncs.Text(text), err
	case sql.AnyWrapper:
		inner, err := v.UnwrapAny(ctx)
		if err != nil {
			return sqlfuncs.Null(), err
		}
		return r.read(ctx, inner)
	}
	return sqlfuncs.Null(), fmt.Errorf("a value of type %s cannot be used: cast it to text or binary", r.typ)
}

// readUnsigned knows that ENUM and SET values travel as numbers.
func (r *reader) readUnsigned(n uint64) (sqlfuncs.Value, error) {
	switch typ := r.typ.(type) {
	case sql.EnumType:
		label, _ := typ.At(int(n))
		return sqlfuncs.Text(label), nil
	case sql.SetType:
		labels, err := typ.BitsToString(n)
		return sqlfuncs.Text(labels), err
	}
	return sqlfuncs.Uint(n), nil
}

// readTime takes the time as the client would see it printed, and as UTC. The
// session's time_zone plays no part, so all clients build the same sketch.
func (r *reader) readTime(t time.Time) sqlfuncs.Value {
	if t.Equal(types.ZeroTime) {
		return sqlfuncs.Text("0000-00-00")
	}
	if r.typ.Type() == sqltypes.Date {
		return sqlfuncs.Date(t)
	}
	// This is sqlfuncs.Time without an allocation for each row.
	_, offset := t.Zone()
	r.text = clock.AppendSQL(r.text[:0], t.UnixMicro()+int64(offset)*1e6)
	return sqlfuncs.Text(r.text)
}

func toEngine(v sqlfuncs.Value) any {
	switch v.Type() {
	case sqlfuncs.TypeNull:
		return nil
	case sqlfuncs.TypeInt:
		return v.Int()
	case sqlfuncs.TypeFloat:
		return v.Float()
	case sqlfuncs.TypeText:
		return string(v.Bytes())
	case sqlfuncs.TypeJSON:
		return types.NewLazyJSONDocument(v.Bytes())
	}
	return v.Bytes()
}
