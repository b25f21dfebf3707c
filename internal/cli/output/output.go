// Package output prints rows as an aligned table, CSV or JSON, in such a way
// that users' text stays text on a terminal and in a spreadsheet.
package output

import (
	"bufio"
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"
)

// Format is a way to print rows. The zero value is Table. A *Format is a
// command-line flag value.
type Format int

// The formats, in the order of FormatNames.
const (
	Table Format = iota
	CSV
	JSON
)

// FormatNames holds the name of each Format.
var FormatNames = []string{"table", "csv", "json"}

func (f Format) String() string { return FormatNames[f] }

// Type names the flag's value in help text.
func (Format) Type() string { return "FORMAT" }

// Set chooses the format by its name.
func (f *Format) Set(name string) error {
	index := slices.Index(FormatNames, strings.ToLower(name))
	if index < 0 {
		return errors.New("use table, csv or json")
	}
	*f = Format(index)
	return nil
}

// encoder is one format. Write errors stick to the bufio.Writer under it.
type encoder interface {
	row(values []Value)
	// release writes what the format has held back.
	release()
	end()
}

// Writer prints the rows of one result in bounded memory. It is not safe for
// concurrent use.
type Writer struct {
	out     *bufio.Writer
	encoder encoder
	live    bool
}

// New returns a Writer for a result that ends. JSON is one array of objects.
func New(w io.Writer, format Format, columns []string) *Writer {
	return newWriter(w, format, columns, false)
}

// NewStream returns a Writer for a result that may never end: each row is
// written at once, and JSON is one object on each line, with no array.
func NewStream(w io.Writer, format Format, columns []string) *Writer {
	return newWriter(w, format, columns, true)
}

func newWriter(w io.Writer, format Format, columns []string, live bool) *Writer {
	writer := &Writer{out: bufio.NewWriterSize(w, 32<<10), live: live}
	switch format {
	case CSV:
		writer.encoder = newCSV(writer.out, columns, IsTerminal(w))
	case JSON:
		writer.encoder = newJSON(writer.out, columns, live)
	default:
		writer.encoder = newTable(writer.out, columns, live)
	}
	return writer
}

// Row prints one value for each column. It does not keep the values.
func (w *Writer) Row(values ...Value) error {
	w.encoder.row(values)
	if w.live {
		w.encoder.release()
		return w.out.Flush()
	}
	// An empty write reports the error of an earlier one.
	_, err := w.out.Write(nil)
	return err
}

// Close ends the result. It leaves the underlying writer open.
func (w *Writer) Close() error {
	w.encoder.release()
	w.encoder.end()
	return w.out.Flush()
}

// IsTerminal reports whether a reader or writer is an interactive terminal.
func IsTerminal[Stream any](stream Stream) bool {
	file, ok := any(stream).(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
