package reader

import (
	"strings"

	"github.com/lastseen-sql/lastseen/internal/batch"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
	"github.com/lastseen-sql/lastseen/internal/reader/typing"
)

// A Typer gives a group column the type that a table would, from its distinct
// values. An empty value is NULL. Two spellings may become one value, as 1.0 and
// 1.00 do. A column that a table would refuse, such as one of dates that read
// both ways, stays Text: its groups are right however it is read.
type Typer struct {
	name      string
	observer  typing.Observer
	guess     typing.Guess
	otherWord bool // than true or false
	kind      batch.Kind
	converter *typing.Converter
	text      batch.Column
	space     batch.Column
}

// NewTyper starts on a column.
func (o *Options) NewTyper(name string) *Typer {
	settings := o.typing()
	settings.DecimalComma = false // the reader has made them points
	return &Typer{name: name, observer: typing.Observer{Settings: settings, Rows: new(format.Rows)}}
}

func (t *Typer) column(values []string) *batch.Column {
	t.text.Reset(batch.Untyped)
	for _, value := range values {
		t.text.AppendBytes([]byte(value))
	}
	return &t.text
}

// Observe takes some of the values.
func (t *Typer) Observe(values []string) {
	for _, value := range values {
		t.otherWord = t.otherWord || value != "" && !strings.EqualFold(value, "true") && !strings.EqualFold(value, "false")
	}
	t.observer.Observe(&t.guess, t.column(values))
	t.guess.NoDates = t.guess.NoDates || t.guess.HasFewDates()
}

// Decide returns Int, Float, Bool, Date, Time or Text, once all the values are seen.
func (t *Typer) Decide() (batch.Kind, error) {
	settings := t.observer.Settings
	serial := settings.Serial && typing.IsNamedSerial(t.name, &t.guess)
	decided, err := t.guess.Decide(t.name, settings, serial)
	if err != nil || decided.MayReject && !serial || decided.Kind == batch.Bool && t.otherWord {
		decided = t.guess.Spelled()
	}
	decided.Written = decided.Kind == batch.Bool
	t.kind, t.converter = decided.Kind, typing.NewConverter(decided)
	return t.kind, nil
}

// Convert returns a row for each value, valid until the next call.
func (t *Typer) Convert(values []string) (batch.Column, error) {
	if t.kind == batch.Bool {
		return t.booleans(values), nil
	}
	converted := t.converter.Convert(t.column(values), &t.space)
	if len(t.converter.Rejected) > 0 {
		return converted, t.converter.Rejected[0].Cause
	}
	return converted, nil
}

func (t *Typer) booleans(values []string) batch.Column {
	t.space.Reset(batch.Bool)
	for _, value := range values {
		switch isTrue, ok := batch.ParseBool([]byte(value)); {
		case !ok:
			t.space.AppendNull()
		case isTrue:
			t.space.AppendInt(1)
		default:
			t.space.AppendInt(0)
		}
	}
	return t.space
}

// TypeValues is a Typer's three steps, for values that are all at hand.
func (o *Options) TypeValues(name string, values []string) (batch.Column, error) {
	t := o.NewTyper(name)
	t.Observe(values)
	if _, err := t.Decide(); err != nil {
		return batch.Column{}, err
	}
	return t.Convert(values)
}
