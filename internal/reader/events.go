package reader

import (
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/lastseen-sql/lastseen/internal/reader/dates"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Query names the columns that make an event.
type Query struct {
	Item, Time string
	By         []string
	// Unit says what a numeric time means.
	Unit sketch.Unit
	// Live delivers each row of a pipe as soon as its line is complete. Dates
	// whose order is open are then an error, where otherwise their rows would
	// wait for a later date to settle it.
	Live bool
}

// Event is a row that has an item and a time. It and its slices are valid only
// during the call that receives it.
type Event struct {
	Item []byte
	Hash sketch.Hash // of Item, by the rules of the SQL functions
	Time int64       // microseconds since 1970, UTC
	// Counter is set if the time was a number too small to be a date.
	Counter bool
	// Group holds the By columns' values as one key; see [GroupValues].
	Group []byte
}

// GroupValues splits an Event's Group. An empty value is NULL.
func GroupValues(group string) []string {
	if group == "" {
		return nil
	}
	fields, _ := format.CutFields([]byte(group), nil)
	values := make([]string, len(fields))
	for i, f := range fields {
		values[i] = string(f.Text)
	}
	return values
}

// maxDecoders is about as many as one reading goroutine can feed.
const maxDecoders = 6

// Events calls use for each row of the files, in order, on the caller's
// goroutine, while others read and decode ahead. It returns at once when ctx
// ends, even if a pipe is silent. The report is valid after an error too.
func Events(ctx context.Context, paths []string, options *Options, query Query, use func(*Event) error) (*Report, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	out := &delivery{options: options, query: query, use: use, order: dates.Order{Order: options.dates}}
	defer out.held.close()

	decoders := min(runtime.GOMAXPROCS(0), maxDecoders)
	inFlight := 2*decoders + 2
	free, toDecode, inOrder := make(chan *batch, inFlight), make(chan *batch, inFlight), make(chan *batch, inFlight)
	for range inFlight {
		free <- &batch{decoded: make(chan struct{}, 1)}
	}
	for range decoders {
		go func() {
			for b := range toDecode {
				b.fill(options, &query)
				b.decoded <- struct{}{}
			}
		}()
	}
	var readErr error
	go func() {
		defer close(inOrder)
		defer close(toDecode)
		var b *batch
		take := func() *format.Block {
			select {
			case b = <-free:
				return &b.Block
			case <-ctx.Done():
				return nil
			}
		}
		wanted := append([]string{query.Item, query.Time}, query.By...)
		readErr = eachBlock(paths, options, wanted, query.Live, take, func(*format.Block) error {
			toDecode <- b
			inOrder <- b
			return nil
		})
	}()

	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case b, more := <-inOrder:
			if !more {
				return &out.report, out.finish(errors.Join(readErr, ctx.Err()))
			}
			<-b.decoded
			if err := out.deliver(b); err != nil {
				return &out.report, err
			}
			free <- b
		}
	}
	return &out.report, ctx.Err()
}

// A batch is a block and its decoded rows.
type batch struct {
	format.Block
	rows           []row
	firstFault     error // only the first of a run is ever shown
	noItem, noTime int64
	decoded        chan struct{}
}

// A row is an event whose time may still depend on its column.
type row struct {
	Event
	other    int64 // as in stamp
	timeText []byte
	line     int64
	form     dates.Form
	bad      bool
}

func (b *batch) fill(options *Options, query *Query) {
	b.rows, b.firstFault, b.noItem, b.noTime = b.rows[:0], nil, 0, 0
	s := b.Source
	group := make([]format.Field, len(query.By))
	reject := func(line int64, cause error) {
		b.rows = append(b.rows, row{line: line, bad: true})
		if b.firstFault == nil {
			b.firstFault = cause
		}
	}
	b.Decode(func(line int64, fields []format.Field, bad error) {
		if bad != nil {
			reject(line, bad)
			return
		}
		if s.CommaDecimals {
			for i := range fields {
				fields[i].Text = withDecimalPoint(s, fields[i].Text, &b.Arena)
			}
		}
		item, timeText := fields[s.Picks[0]], trimBlank(fields[s.Picks[1]].Text)
		if len(item.Text) == 0 {
			b.noItem++
			return
		}
		if len(timeText) == 0 {
			b.noTime++
			return
		}
		st, err := dates.ParseTime(timeText, options.zone, query.Unit)
		if err != nil {
			reject(line, badValue(query.Time, timeText, err))
			return
		}
		var key []byte
		if len(group) > 0 {
			for i := range group {
				group[i].Text = fields[s.Picks[2+i]].Text
			}
			start := len(b.Arena.Bytes)
			b.Arena.Bytes = format.AppendFields(b.Arena.Bytes, group)
			key = b.Arena.Since(start)
			if len(key) > format.MaxKeyBytes {
				reject(line, fmt.Errorf("the group %s is over the limit of %d KiB", format.Show(group[0].Text), format.MaxKeyBytes>>10))
				return
			}
		}
		b.rows = append(b.rows, row{
			Event: Event{Item: item.Text, Hash: hashOf(item), Time: st.Micros, Group: key},
			other: st.Other, timeText: timeText, line: line, form: st.Form,
		})
	})
}

func hashOf(f format.Field) sketch.Hash {
	if f.Kind == format.Blob {
		return sketch.HashBytes(f.Text)
	}
	return sketch.HashText(f.Text)
}
