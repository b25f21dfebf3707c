package main_test

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
)

// BenchmarkAgainstExact compares the processor time of both counts in one sqlite3
// process. The table and the exact count's index are in memory, its best case.
func BenchmarkAgainstExact(b *testing.B) {
	spellings := []struct {
		column string
		spell  func(int64) string
	}{
		{"INTEGER", func(item int64) string { return strconv.FormatInt(item, 10) }},
		{"TEXT", workload.Text},
	}
	for _, items := range spellings {
		b.Run(items.column, func(b *testing.B) {
			s, rows := startShell(b), workload.Rows()
			s.must(b, "PRAGMA temp_store = MEMORY; CREATE TABLE visits (x "+items.column+", t INTEGER);")
			s.must(b, ".import --csv '"+writeVisits(b, rows, items.spell)+"' visits")
			s.must(b, ".timer on")
			timed := func(total *float64, what string) (answer float64) {
				var wall, user, system float64
				printed := s.must(b, "SELECT "+what+" FROM visits;")
				if _, err := fmt.Sscanf(printed, "%f\nRun Time: real %f user %f sys %f", &answer, &wall, &user, &system); err != nil {
					b.Fatalf("%q: %v", printed, err)
				}
				*total += (user + system) * 1e9
				return answer
			}
			var exact, sketch, scan float64
			for b.Loop() {
				timed(&scan, "count(x) + count(t)")
				estimate := timed(&sketch, "distinct_count(distinct_window(x, t))")
				truth := timed(&exact, "count(DISTINCT x)")
				if truth == 0 || math.Abs(estimate/truth-1) > 0.05 {
					b.Fatalf("the sketch counts %.0f of %.0f items", estimate, truth)
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(exact/float64(b.N*rows), "exact-ns/row")
			b.ReportMetric(sketch/float64(b.N*rows), "sketch-ns/row")
			b.ReportMetric(scan/float64(b.N*rows), "scan-ns/row")
			b.ReportMetric(exact/sketch, "times-faster")
		})
	}
}

func writeVisits(b *testing.B, rows int, spell func(int64) string) string {
	path := filepath.Join(b.TempDir(), "visits.csv")
	file, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	out, times := bufio.NewWriter(file), workload.Times(rows, int(workload.Span/1e6))
	for i, item := range workload.Items(rows) {
		fmt.Fprintf(out, "%s,%d\n", spell(item), times[i]/1e6)
	}
	if err := errors.Join(out.Flush(), file.Close()); err != nil {
		b.Fatal(err)
	}
	return path
}
