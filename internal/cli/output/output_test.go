package output

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"math"
	"strings"
	"testing"
	"testing/iotest"
	"unicode"

	"pgregory.net/rapid"
)

func render(format Format, columns []string, rows ...[]Value) string {
	var text strings.Builder
	w := New(&text, format, columns)
	for _, row := range rows {
		_ = w.Row(row...)
	}
	_ = w.Close()
	return text.String()
}

func TestFormats(t *testing.T) {
	columns := []string{"name", "n", "n"}
	rows := [][]Value{
		{Text("日本, a"), Int(-1200), Blob([]byte{0, 255})},
		{Text(""), Float(0.5), Null()},
	}
	for format, want := range map[Format]string{
		Table: "name         n  n\n-------  -----  ----\n日本, a  -1200  00ff\n           0.5  NULL\n",
		CSV:   "name,n,n\n\"日本, a\",-1200,00ff\n\"\",0.5,\n",
		JSON:  `[{"name":"日本, a","n":-1200,"n_2":"00ff"},` + "\n" + `{"name":"","n":0.5,"n_2":null}]` + "\n",
	} {
		if got := render(format, columns, rows...); got != want {
			t.Errorf("%v:\n%s\nwant:\n%s", format, got, want)
		}
	}
	if got := render(JSON, columns); got != "[]\n" {
		t.Errorf("no rows as JSON: %q", got)
	}
	if got := render(CSV, []string{"x"}, []Value{Float(math.Inf(-1))}, []Value{Float(1e15)}); got != "x\n-9e999\n1000000000000000\n" {
		t.Errorf("large numbers: %q", got)
	}
}

func TestStreamWritesEachRowAtOnce(t *testing.T) {
	for format, want := range map[Format]string{
		Table: "        n\n---------\n        7\n", CSV: "n\n7\n", JSON: "{\"n\":7}\n",
	} {
		var text strings.Builder
		if err := NewStream(&text, format, []string{"n"}).Row(Int(7)); err != nil || text.String() != want {
			t.Errorf("%v: %q, %v; want %q", format, text.String(), err, want)
		}
	}
}

func TestCSVDefusesFormulas(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", "@SUM(A1)": "'@SUM(A1)", "-2+3": "'-2+3", "+A1": "'+A1", "\t=A1": "\"'\t=A1\"",
		"a;=A1": `"a;=A1"`, "-5": "-5", "+1.5e3": "+1.5e3", "-": "-",
	} {
		if got := render(CSV, []string{text}, []Value{Text(text)}); got != want+"\n"+want+"\n" {
			t.Errorf("%q printed as %q, want %q", text, got, want)
		}
	}
}

func TestAnyTextStaysText(t *testing.T) {
	texts := rapid.StringOf(rapid.RuneFrom([]rune("a \",;\\\n\t\x00\x1b\x7f\u009b\u202e語")))
	rapid.Check(t, func(t *rapid.T) {
		text := texts.Draw(t, "text")
		row := []Value{Text(text)}
		for _, format := range []Format{Table, JSON} {
			got := render(format, []string{text}, row)
			if strings.ContainsFunc(got, func(r rune) bool { return r == '\u202e' || (r != '\n' && unicode.IsControl(r)) }) {
				t.Fatalf("%v lets a control through: %q", format, got)
			}
		}
		var objects []map[string]string
		if err := json.Unmarshal([]byte(render(JSON, []string{"k"}, row)), &objects); err != nil || objects[0]["k"] != text {
			t.Fatalf("JSON read back as %q, %v", objects, err)
		}
		records, err := csv.NewReader(strings.NewReader(render(CSV, []string{"k"}, row))).ReadAll()
		if err != nil || records[1][0] != text {
			t.Fatalf("CSV read back as %q, %v", records, err)
		}
	})
}

type failingWriter struct{}

func (failingWriter) Write([]byte) (int, error) { return 0, iotest.ErrTimeout }

func TestWriteErrorStopsALongResult(t *testing.T) {
	for _, format := range []Format{Table, CSV, JSON} {
		w := New(failingWriter{}, format, []string{"n"})
		var err error
		for i := 0; i < 10_000 && err == nil; i++ {
			err = w.Row(Int(123456))
		}
		if !errors.Is(err, iotest.ErrTimeout) {
			t.Errorf("%v: %v", format, err)
		}
	}
}
