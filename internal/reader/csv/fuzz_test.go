package csv

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// decodeRows reads headerless CSV of three columns in blocks of the given size.
func decodeRows(t *testing.T, input []byte, delimiter byte, size int) (rows [][]string) {
	s := file{&format.Source{Settings: format.Settings{BlockSize: size}, Delimiter: delimiter}}
	lines := format.NewLines(s.Source, bytes.NewReader(input))
	lines.WholeRows = s.wholeRows
	s.Decoder, s.Blocks = s.decodeCSV, lines
	err := s.SetColumns([]string{"a", "b", "c"})
	for b := new(format.Block); err == nil; {
		err = s.Next(b)
		if err == nil {
			b.Decode(func(line int64, fields []format.Field, bad error) {
				row := []string{fmt.Sprint(line)}
				for _, f := range fields {
					row = append(row, string(f.Text))
				}
				rows = append(rows, row)
			})
		}
	}
	if !errors.Is(err, io.EOF) {
		t.Fatal(err)
	}
	return rows
}

// FuzzCSV holds the parser to two things: where blocks are cut changes nothing,
// and strict CSV reads as encoding/csv reads it.
func FuzzCSV(f *testing.F) {
	for _, seed := range []string{
		"a,b,c\n1,\"x\ny\",3\n", "1,2,3\r\n\"a\"\"b\",,\"\"\r\n\r\n4,5,6", "1,\"open,3\n4,5,6\n7,\"8\",9\n", "1;2;3\r4; \"5\" ;6\r",
		"\"Weird Al\" Y\t2\t3\n\"\t\"\t\"\n", "a\"b,\"c\"d,e\n\xe9,2,3,,\n", "sep=;\nwho;at\nx;01/02/21\ny;13/02/21 1:00\n", "{\"who\":1,\"at\":2}\n",
	} {
		f.Add([]byte(seed), uint8(0), uint8(2))
		f.Add([]byte(seed), uint8(2), uint8(0))
	}
	f.Fuzz(func(t *testing.T, input []byte, choice, size uint8) {
		delimiter := ",;\t| "[choice%5]
		whole := decodeRows(t, input, delimiter, len(input)+1)
		if cut := decodeRows(t, input, delimiter, int(size)+1); !reflect.DeepEqual(whole, cut) {
			t.Fatalf("in one block: %q\nin blocks of %d: %q", whole, size+1, cut)
		}

		oracle := csv.NewReader(bytes.NewReader(input))
		oracle.Comma, oracle.FieldsPerRecord = rune(delimiter), 3
		// The two differ on purpose about padding, CR and other encodings.
		differ := strings.ReplaceAll(" \t\r", string(delimiter), "")
		if want, err := oracle.ReadAll(); err == nil && !bytes.ContainsAny(input, differ) && utf8.Valid(input) {
			want = slices.DeleteFunc(want, func(row []string) bool { return strings.Join(row, "") == "" })
			if !slices.EqualFunc(whole, want, func(a, b []string) bool { return slices.Equal(a[1:], b) }) {
				t.Fatalf("got %q, encoding/csv has %q", whole, want)
			}
		}
	})
}
