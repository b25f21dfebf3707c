package reader

import (
	"bytes"
	"context"
	"database/sql/driver"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/lastseen-sql/lastseen/internal/clock"
)

// optionsFor parses flags as the command does, with the input on standard input.
func optionsFor(tb testing.TB, stdin io.Reader, flags string) *Options {
	tb.Helper()
	options := &Options{Stdin: stdin}
	set := pflag.NewFlagSet("test", pflag.ContinueOnError)
	options.AddFlags(set)
	if err := set.Parse(strings.Fields(flags)); err != nil {
		tb.Fatal(err)
	}
	return options
}

var (
	stdinPath = []string{"-"}
	whoAt     = Query{Item: "who", Time: "at"}
)

// collect gives each event as "item time groups...;".
func collect(paths []string, options *Options, query Query) (string, *Report, error) {
	var all strings.Builder
	report, err := Events(context.Background(), paths, options, query, func(e *Event) error {
		all.WriteString(strings.Join(append([]string{string(e.Item), clock.FormatSQL(e.Time)}, GroupValues(string(e.Group))...), " ") + ";")
		return nil
	})
	return all.String(), report, err
}

func eventsOf(tb testing.TB, input, flags string, query Query) (string, *Report, error) {
	tb.Helper()
	return collect(stdinPath, optionsFor(tb, strings.NewReader(input), flags), query)
}

func rowsOf(paths []string, options *Options, keepText ...string) (table *Table, rows [][]driver.Value, err error) {
	if table, err = ReadTable(context.Background(), paths, options, keepText); err != nil {
		return nil, nil, err
	}
	defer table.Close()
	err = table.Each(func(row []driver.Value) error {
		rows = append(rows, append([]driver.Value(nil), row...))
		return nil
	})
	return table, rows, err
}

// tableOf gives a table as "[{name TYPE} ...] [[values] ...]".
func tableOf(tb testing.TB, input, flags string, keepText ...string) (string, *Report, error) {
	tb.Helper()
	table, rows, err := rowsOf(stdinPath, optionsFor(tb, strings.NewReader(input), flags), keepText...)
	if err != nil {
		return "", nil, err
	}
	return fmt.Sprint(table.Columns, rows), &table.Report, nil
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
