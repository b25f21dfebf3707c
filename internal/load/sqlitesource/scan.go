package sqlitesource

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/lastseen-sql/lastseen/internal/aggregate"
	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/load"
	"github.com/lastseen-sql/lastseen/internal/postgres/pgwire"
	"github.com/lastseen-sql/lastseen/sketch"
)

const reportRows = 1 << 13

// scan turns rows into adds. A value is what the driver gives: nil, an int64, a
// float64, a string or a []byte.
type scan struct {
	*source
	writer             *aggregate.Writer
	watch              *load.Watch
	labels, dateLabels *load.Labels
	keys               keyCoder
	tuple              sketch.Tuple
}

func newScan(s *source) *scan {
	return &scan{
		source: s, writer: s.run.Groups.NewWriter(), watch: s.run.NewWatch(),
		labels: s.run.NewLabels(), dateLabels: s.run.ForDates().NewLabels(),
		keys: newKeyCoder(s.names[s.timePlace+1:]),
	}
}

func (s *scan) readAll(ctx context.Context, condition string) (load.Keys, error) {
	values, into, selected := make([]any, len(s.names)), make([]any, len(s.names)), make([]string, len(s.names))
	for i, name := range s.names {
		// The plus hides the declared type, by which the driver would parse dates in its own way.
		into[i], selected[i] = &values[i], "+"+pgwire.Quote(name)
	}
	query := "SELECT " + strings.Join(selected, ", ") + " FROM " + s.from
	if condition != "" {
		query += " WHERE " + condition
	}
	rows, err := s.conn.QueryContext(ctx, query)
	if err != nil {
		return load.Keys{}, err
	}
	defer rows.Close()
	for rows.Next() {
		if err := rows.Scan(into...); err != nil {
			return load.Keys{}, err
		}
		if err := s.row(values); err != nil {
			return load.Keys{}, err
		}
	}
	if err := rows.Err(); err != nil {
		return load.Keys{}, err
	}
	if err := s.writer.Flush(); err != nil {
		return load.Keys{}, err
	}
	return s.keys.settle(s.run)
}

func (s *scan) row(values []any) error {
	summary := &s.run.Summary
	if summary.Rows%reportRows == 0 && s.run.Progress != nil {
		s.run.Progress(summary.Rows, 0)
	}
	summary.Rows++
	if slices.ContainsFunc(values[:s.timePlace+1], func(value any) bool { return value == nil }) {
		summary.Skipped++
		return nil
	}
	at, err := s.time(values[s.timePlace])
	if err != nil {
		return fmt.Errorf("column %s: time %.60q %w", pgwire.Quote(s.names[s.timePlace]), spell(values[s.timePlace]), err)
	}
	if at.form == clock.Blank {
		summary.Skipped++
		return nil
	}
	item, err := s.item(values[:s.timePlace])
	if err != nil || !s.watch.See(at.micros) {
		return err
	}
	key := s.keys.encode(values[s.timePlace+1:])
	if at.labels != nil {
		key = s.keys.addLabel(at.labels.Of(at.micros))
	}
	return s.writer.Add(key, aggregate.Row{Item: item, At: at.micros, IsCounter: at.form == clock.Counter})
}

// stamp is a row's time, and the calendar that it belongs to.
type stamp struct {
	micros int64
	form   clock.Form
	labels *load.Labels
}

// time reads a value as distinct_window does, but for --tz.
func (s *scan) time(value any) (at stamp, err error) {
	at.labels = s.labels
	unit := s.run.Recipe.Params.Unit
	switch value := value.(type) {
	case int64:
		at.micros, at.form, err = clock.FromInt(value, unit)
	case float64:
		at.micros, at.form, err = clock.FromFloat(value, unit)
	default:
		text := bytes.TrimSpace([]byte(spell(value)))
		at.micros, at.form, err = clock.FromText(text, unit)
		if err == nil && at.form == clock.Date && s.run.Zone != nil {
			s.localize(&at, text)
		}
	}
	return at, err
}

func (s *scan) localize(at *stamp, text []byte) {
	_, zoned, _ := clock.ParseISO(text)
	switch {
	case len(text) == len(time.DateOnly):
		at.labels = s.dateLabels
	case !zoned:
		at.micros = load.Instant(at.micros, s.run.Zone)
	}
}

func (s *scan) item(values []any) (sketch.Hash, error) {
	for i, value := range values {
		if x, ok := value.(float64); ok && math.IsInf(x, 0) {
			return sketch.Hash{}, fmt.Errorf("column %s holds %v, which is no item: in a query, cast it to text or leave its row out", pgwire.Quote(s.names[i]), x)
		}
	}
	if len(values) == 1 {
		return hash(values[0]), nil
	}
	s.tuple.Reset()
	for _, value := range values {
		addPart(&s.tuple, value)
	}
	return s.tuple.Hash(), nil
}

func hash(value any) sketch.Hash {
	switch value := value.(type) {
	case int64:
		return sketch.HashInt(value)
	case float64:
		return sketch.HashFloat(value)
	case []byte:
		return sketch.HashBytes(value)
	}
	return sketch.HashString(spell(value))
}

func addPart(tuple *sketch.Tuple, value any) {
	switch value := value.(type) {
	case int64:
		tuple.AddInt(value)
	case float64:
		tuple.AddFloat(value)
	case []byte:
		tuple.AddBytes(value)
	default:
		tuple.AddString(spell(value))
	}
}

// spell gives any value but NULL as text.
func spell(value any) string {
	switch value := value.(type) {
	case string:
		return value
	case []byte:
		return string(value)
	}
	return fmt.Sprint(value)
}
