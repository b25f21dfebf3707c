package reader

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/lastseen-sql/lastseen/internal/batch"
	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/sketch"
)

// optionsFor parses flags as the command does, with the input on standard input.
func optionsFor(tb testing.TB, stdin io.Reader, flags string, more ...string) *Options {
	tb.Helper()
	options := &Options{Stdin: stdin}
	set := pflag.NewFlagSet("test", pflag.ContinueOnError)
	options.AddFlags(set)
	if err := set.Parse(append(strings.Fields(flags), more...)); err != nil {
		tb.Fatal(err)
	}
	return options
}

var (
	stdinPaths = []string{stdinPath}
	whoAt      = selection("who", "at")
)

// selection takes several items or times with plus signs between them.
func selection(items, times string, by ...string) Selection {
	return Selection{Items: strings.Split(items, "+"), Times: strings.Split(times, "+"), By: by}
}

func live(s Selection) Selection {
	s.Live = true
	return s
}

// eventText gives an event as "item time groups...;", and checks that its hash is that of its item.
func eventText(b *EventBatch, row int) string {
	var words []string
	var tuple sketch.Tuple
	for _, item := range b.Items {
		words = append(words, string(item.AppendText(nil, row)))
		tuple.AddString(words[len(words)-1])
	}
	if len(words) == 1 && b.Hashes[row] != sketch.HashString(words[0]) || len(words) > 1 && b.Hashes[row] != tuple.Hash() {
		words = append(words, "(with a wrong hash)")
	}
	return strings.Join(slices.Concat(words, []string{clock.FormatSQL(b.Times[row])}, GroupValues(string(b.AppendKey(nil, row)))), " ") + ";"
}

func collect(paths []string, options *Options, query Selection) (string, *Report, error) {
	var all strings.Builder
	report, err := ReadEventsInOrder(context.Background(), paths, options, query, func(b *EventBatch) error {
		for row := range b.Hashes {
			all.WriteString(eventText(b, row))
		}
		return nil
	})
	return all.String(), report, err
}

func eventsOf(tb testing.TB, input, flags string, query Selection) (string, *Report, error) {
	tb.Helper()
	return collect(stdinPaths, optionsFor(tb, strings.NewReader(input), flags), query)
}

// scanned gives some of a table's columns as text, with <nil> for NULL.
func scanned(table *Table, columns ...int) (rows [][]string, err error) {
	cursor := table.Scan(context.Background(), columns)
	defer cursor.Close()
	for {
		b, err := cursor.Next()
		if errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return rows, err
		}
		for row := range b.Rows {
			var cells []string
			for i := range b.Columns {
				cells = append(cells, cellText(&b.Columns[i], row))
			}
			rows = append(rows, cells)
		}
	}
}

func cellText(c *batch.Column, row int) string {
	switch {
	case c.IsNull(row):
		return "<nil>"
	case c.Kind == batch.Float:
		return fmt.Sprint(c.Float(row))
	case c.Kind == batch.Blob:
		return fmt.Sprintf("%d", c.Bytes(row))
	case c.Kind == batch.Time:
		return clock.FormatSQL(c.Int(row))
	}
	return string(c.AppendText(nil, row))
}

func rowsOf(paths []string, options *Options, keepText ...string) (table *Table, rows [][]string, err error) {
	if table, err = OpenTable(context.Background(), paths, options, TableRequest{KeepText: keepText}); err != nil {
		return nil, nil, err
	}
	defer table.Close()
	columns := make([]int, len(table.Columns))
	for i := range columns {
		columns[i] = i
	}
	rows, err = scanned(table, columns...)
	return table, rows, err
}

var kindNames = map[batch.Kind]string{
	batch.Text: "Text", batch.Blob: "Blob", batch.Int: "Int", batch.Float: "Float", batch.Bool: "Bool", batch.Time: "Time", batch.Date: "Date",
}

// tableText gives a table as "[{name Kind} ...] [[values] ...]".
func tableText(paths []string, options *Options, keepText ...string) (string, *Report, error) {
	table, rows, err := rowsOf(paths, options, keepText...)
	if err != nil {
		return "", nil, err
	}
	var columns []string
	for _, column := range table.Columns {
		columns = append(columns, "{"+column.Name+" "+kindNames[column.Kind]+"}")
	}
	return fmt.Sprint(columns, rows), &table.Report, nil
}

func tableOf(tb testing.TB, input, flags string, keepText ...string) (string, *Report, error) {
	tb.Helper()
	return tableText(stdinPaths, optionsFor(tb, strings.NewReader(input), flags), keepText...)
}

// wantNotes takes a part of each note that there should be.
func wantNotes(tb testing.TB, report *Report, parts ...string) {
	tb.Helper()
	if report == nil || !slices.EqualFunc(report.Notes(), parts, strings.Contains) {
		tb.Errorf("got the report %+v, want notes with %q", report, parts)
	}
}

func wantError(tb testing.TB, err error, parts ...string) {
	tb.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			tb.Errorf("got the error %.300v, want one with %q", err, part)
		}
	}
}

func writeFile(tb testing.TB, name, contents string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	if err := os.WriteFile(path, []byte(contents), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

func compress[W io.WriteCloser](text string, wrap func(io.Writer) W) string {
	var packed bytes.Buffer
	w := wrap(&packed)
	_, _ = io.WriteString(w, text)
	w.Close()
	return packed.String()
}
