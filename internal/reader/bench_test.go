package reader

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

const benchRows = 200_000

// benchFiles each write a row of an item, a time and a group.
var benchFiles = []struct {
	name, header, row string
	timeLayout        string // empty for epoch seconds
}{
	{"integers", "ip,time,path\n", "%d,%s,%d\n", ""},
	{"texts", "ip,time,path\n", "user-%d,%s,/page/%d\n", time.DateTime},
	{"quoted", "ip,time,path\r\n", "\"user-%d\",\"%s\",\"/page/%d\"\r\n", time.RFC3339},
	{"spelled", "ip;time;path\n", "%d;%s;%d,5\n", "02.01.2006 15:04"},
	{"JSON", "", `{"ip":%d,"time":"%s","path":"/page/%d"}` + "\n", time.RFC3339},
	{"log", "", `host-%d - - [%s] "GET /page/%d HTTP/1.1" 200 512 "-" "Mozilla/5.0 (X11; Linux x86_64)"` + "\n", "02/Jan/2006:15:04:05 -0700"},
}

func benchEachFile(b *testing.B, read func(b *testing.B, paths []string)) {
	for _, file := range benchFiles {
		b.Run(file.name, func(b *testing.B) {
			var text strings.Builder
			text.WriteString(file.header)
			random := rand.New(rand.NewPCG(1, 2))
			for range benchRows {
				at := time.Unix(1_700_000_000+random.Int64N(30_000_000), 0).UTC()
				spelled := at.Format(file.timeLayout)
				if file.timeLayout == "" {
					spelled = fmt.Sprint(at.Unix())
				}
				fmt.Fprintf(&text, file.row, random.IntN(3_000_000), spelled, random.IntN(100_000))
			}
			path := writeFile(b, "rows", text.String())
			for b.Loop() {
				read(b, []string{path})
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*benchRows), "ns/row")
		})
	}
}

func BenchmarkEvents(b *testing.B) {
	benchEachFile(b, func(b *testing.B, paths []string) {
		report, err := ReadEvents(b.Context(), paths, new(Options), selection("ip", "time", "path"), Workers(), func(int, *EventBatch) error { return nil })
		if err != nil || report.Rows != benchRows {
			b.Fatal(report.Rows, err)
		}
	})
}

func BenchmarkTable(b *testing.B) {
	benchEachFile(b, func(b *testing.B, paths []string) {
		table, err := OpenTable(b.Context(), paths, new(Options), TableRequest{Used: func(name string) bool { return name == "ip" || name == "time" }})
		if err != nil {
			b.Fatal(err)
		}
		cursor, rows := table.Scan(b.Context(), []int{0, 1}), 0
		for next, err := cursor.Next(); err == nil; next, err = cursor.Next() {
			rows += next.Rows
		}
		cursor.Close()
		if rows != benchRows {
			b.Fatal(rows)
		}
	})
}
