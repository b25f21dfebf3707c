package reader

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
	"time"
	"unicode/utf8"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/sketch"
)

// decodeRows reads headerless CSV of three columns in blocks of the given size.
func decodeRows(t *testing.T, input []byte, delimiter byte, size int) (rows [][]string) {
	s := &source{options: &Options{blockSize: size}, delimiter: delimiter}
	s.decoder, s.blocks = s.decodeCSV, &lineBuffer{source: s, in: bytes.NewReader(input), line: 1, quotes: true}
	err := s.setColumns([]string{"a", "b", "c"})
	for b := new(block); err == nil; {
		err = s.next(b)
		if err == nil {
			b.decode(func(line int64, fields []field, bad error) {
				row := []string{fmt.Sprint(line)}
				for _, f := range fields {
					row = append(row, string(f.text))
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

		// Detection and typing may refuse the input, but only with an error.
		_, _, _ = rowsOf(stdinPath, &Options{Stdin: bytes.NewReader(input), skipBad: true, blockSize: int(size) + 1})
	})
}

// FuzzDate checks that a time that is accepted is in range, and that whatever
// Go writes in a known style reads back as the same instant.
func FuzzDate(f *testing.F) {
	for i, example := range dateExamples {
		f.Add(example.text, int64(i)*98_765_432)
	}
	layouts := []string{
		time.RFC1123Z, time.ANSIC, time.RubyDate, "2006/01/02 15:04:05", "1/2/2006 3:04:05 PM", "02.01.2006 15:04:05",
		"02/Jan/2006:15:04:05 -0700", "Monday, January 2, 2006 3:04:05pm", "2-Jan-2006 15.04.05",
	}
	paris, _ := time.LoadLocation("Europe/Paris")
	f.Fuzz(func(t *testing.T, text string, seconds int64) {
		const slack = 2 * secondsADay * clock.Second
		for _, zone := range []*time.Location{nil, paris} {
			if st, err := parseTime(trimBlank([]byte(text)), zone, sketch.UnitBySize); err == nil && (st.micros < clock.Min-slack || st.micros > clock.Max+slack) {
				t.Fatalf("%q is %d", text, st.micros)
			}
		}

		at := time.Unix(int64(uint64(seconds)%(clock.Max/clock.Second)), 0).UTC()
		for _, layout := range layouts {
			order := dateOrder{order: dayFirst}
			if strings.HasPrefix(layout, "1/2/") {
				order.order = monthFirst
			}
			st, err := parseTime([]byte(at.Format(layout)), nil, sketch.UnitBySize)
			if err == nil {
				st.micros, err = order.resolve(st)
			}
			if err != nil || st.micros != at.UnixMicro() {
				t.Fatalf("%q read as %s, %v", at.Format(layout), clock.Format(st.micros), err)
			}
		}
	})
}

// FuzzLogLine gives the parser any line, and then a line that Apache would write
// for any path and agent.
func FuzzLogLine(f *testing.F) {
	for _, example := range logExamples {
		f.Add(example.line, "/a\"b] \"c", `agent \ "x" [y]`)
	}
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`)
	f.Fuzz(func(t *testing.T, line, path, agent string) {
		fields := make([]field, len(logColumns))
		if parseLogLine([]byte(line), fields, new(arena)) == nil {
			if status := fields[logStatus].text; len(status) > 0 && !allDigits(status) {
				t.Fatalf("the status is %q", status)
			}
		}

		line = fmt.Sprintf(`::1 - - [17/May/2015:10:05:03 +0000] "GET %s HTTP/1.1" 200 5 "-" "a%s"`, escape.Replace(path), escape.Replace(agent))
		err := parseLogLine([]byte(line), fields, new(arena))
		if got := fmt.Sprintf("%s %s %s", fields[logIP].text, fields[logPath].text, fields[logAgent].text); err != nil || got != "::1 "+path+" a"+agent {
			t.Fatalf("%q read as %q, %v", line, got, err)
		}
	})
}
