package reader

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/reader/dates"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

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
		const slack = 2 * 86_400 * clock.Second
		for _, zone := range []*time.Location{nil, paris} {
			if st, err := (&dates.Parser{Zone: zone}).Time(format.TrimBlank([]byte(text))); err == nil && (st.Micros < clock.Min-slack || st.Micros > clock.Max+slack) {
				t.Fatalf("%q is %d", text, st.Micros)
			}
		}

		at := time.Unix(int64(uint64(seconds)%(clock.Max/clock.Second)), 0).UTC()
		for _, layout := range layouts {
			order := dates.Order{Named: dates.DayFirst}
			if strings.HasPrefix(layout, "1/2/") {
				order.Named = dates.MonthFirst
			}
			st, err := new(dates.Parser).Time([]byte(at.Format(layout)))
			if err == nil {
				st.Micros, err = order.Resolve(st)
			}
			if err != nil || st.Micros != at.UnixMicro() {
				t.Fatalf("%q read as %s, %v", at.Format(layout), clock.Format(st.Micros), err)
			}
		}
	})
}

// FuzzTable lets detection and typing refuse any input, but only with an error.
func FuzzTable(f *testing.F) {
	for _, input := range savedForms() {
		f.Add([]byte(input), uint8(2))
	}
	f.Fuzz(func(t *testing.T, input []byte, size uint8) {
		table, rows, err := rowsOf(stdinPaths, &Options{Stdin: bytes.NewReader(input), skipBad: true, blockSize: int(size) + 1})
		if err == nil && table.Report.Rows != int64(len(rows)) {
			t.Fatalf("%d rows were delivered, and %d reported", len(rows), table.Report.Rows)
		}
	})
}
