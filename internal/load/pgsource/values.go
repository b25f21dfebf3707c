package pgsource

import (
	"fmt"
	"math"
	"time"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/load"
	"github.com/lastseen-sql/lastseen/internal/postgres/pgwire"
	"github.com/lastseen-sql/lastseen/sketch"
)

// item hashes one field as SQL hashes the same value, and several as distinct_tuple of them.
func (w *worker) item(fields [][]byte) (sketch.Hash, error) {
	if len(fields) == 1 {
		hash, ok := w.hash(&w.columns[0], fields[0])
		if !ok {
			return hash, w.badValue(0, fields[0])
		}
		return hash, nil
	}
	w.tuple.Reset()
	for i, field := range fields {
		if !w.addPart(&w.columns[i], field) {
			return sketch.Hash{}, w.badValue(i, field)
		}
	}
	return w.tuple.Hash(), nil
}

func (w *worker) hash(column *pgwire.Column, field []byte) (_ sketch.Hash, ok bool) {
	switch column.Kind {
	case pgwire.Int16, pgwire.Int32, pgwire.Int64, pgwire.Bool:
		return sketch.HashInt(pgwire.Int(field)), true
	case pgwire.Float32, pgwire.Float64:
		x := pgwire.Float(field)
		return sketch.HashFloat(x), isFinite(x)
	case pgwire.Bytes:
		return sketch.HashBytes(field), true
	}
	text, ok := w.text(column, field)
	return sketch.HashText(text), ok
}

func (w *worker) addPart(column *pgwire.Column, field []byte) (ok bool) {
	switch column.Kind {
	case pgwire.Int16, pgwire.Int32, pgwire.Int64, pgwire.Bool:
		w.tuple.AddInt(pgwire.Int(field))
		return true
	case pgwire.Float32, pgwire.Float64:
		x := pgwire.Float(field)
		w.tuple.AddFloat(x)
		return isFinite(x)
	case pgwire.Bytes:
		w.tuple.AddBytes(field)
		return true
	}
	text, ok := w.text(column, field)
	w.tuple.AddText(text)
	return ok
}

// text spells an item that SQLite would hold as text.
func (w *worker) text(column *pgwire.Column, field []byte) (_ []byte, ok bool) {
	if column.Kind.IsTime() {
		micros := pgwire.Micros(field)
		w.scratch = append(w.scratch[:0], column.SQLiteTime(time.UnixMicro(micros))...)
		return w.scratch, onClock(micros)
	}
	return column.Kind.Text(field, &w.scratch), column.Kind != pgwire.Numeric || pgwire.IsFiniteNumeric(field)
}

func (w *worker) time(field []byte) (micros int64, form clock.Form, err error) {
	column, unit, finite := &w.columns[w.timePlace], w.run.Recipe.Params.Unit, true
	switch column.Kind {
	case pgwire.Date, pgwire.Timestamp, pgwire.TimestampTZ:
		micros, form = pgwire.Micros(field), clock.Date
		finite = onClock(micros)
		if finite && w.calendar.Zone != nil && column.Kind != pgwire.TimestampTZ {
			micros = load.Instant(micros, w.calendar.Zone)
		}
	case pgwire.Float32, pgwire.Float64:
		x := pgwire.Float(field)
		micros, form, err = clock.FromFloat(x, unit)
		finite = isFinite(x)
	case pgwire.Numeric:
		micros, form, err = clock.FromText(column.Kind.Text(field, &w.scratch), unit)
		finite = pgwire.IsFiniteNumeric(field)
	default:
		micros, form, err = clock.FromInt(pgwire.Int(field), unit)
	}
	switch {
	case !finite:
		err = w.badValue(w.timePlace, field)
	case err != nil:
		err = fmt.Errorf("column %s: time %v %w", pgwire.Quote(column.Name), column.SQLiteValue(field), err)
	}
	return micros, form, err
}

func onClock(micros int64) bool { return micros >= clock.Min && micros <= clock.Max }

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
