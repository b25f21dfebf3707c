package main

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/parquet-go/parquet-go"

	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
)

type loadedVisit struct {
	Visitor int64 `parquet:"visitor"`
	At      int64 `parquet:"at,timestamp(microsecond)"`
	Page    int64 `parquet:"page"`
}

// writeVisitFiles writes the same visits to 100 pages, in time order over so many days, as CSV and as Parquet.
func writeVisitFiles(b *testing.B, days int64) (paths []string) {
	const start, day = 1_735_689_600, 86_400 // 2025
	items := workload.Items(workload.Rows())
	visits := make([]loadedVisit, len(items))
	for i, item := range items {
		visits[i] = loadedVisit{item, (start + int64(i)*days*day/int64(len(items))) * 1e6, item % 100}
	}
	base := filepath.Join(b.TempDir(), "visits")
	file, err := os.Create(base + ".csv")
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	text := bufio.NewWriter(file)
	fmt.Fprintln(text, "visitor,at,page")
	for _, v := range visits {
		fmt.Fprintf(text, "%d,%s,%d\n", v.Visitor, time.UnixMicro(v.At).UTC().Format(time.RFC3339), v.Page)
	}
	if err := text.Flush(); err != nil {
		b.Fatal(err)
	}
	if err := parquet.WriteFile(base+".parquet", visits, parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(1<<17)); err != nil {
		b.Fatal(err)
	}
	return []string{base + ".csv", base + ".parquet"}
}

// BenchmarkLoadFiles times whole processes on one file: load, and count with
// the same columns. That count makes no buckets, also where load does; there
// count --per day, which stores nothing and keeps no times within a day, is timed too.
func BenchmarkLoadFiles(b *testing.B) {
	daily := []string{"--bucket", "day", "--tz", "Europe/Paris"}
	month, year := writeVisitFiles(b, 30), writeVisitFiles(b, 365)
	for i, format := range []string{"csv", "parquet"} {
		b.Run(format+"/one", func(b *testing.B) { raceLoadAndCount(b, month[i], nil, nil) })
		b.Run(format+"/100-groups", func(b *testing.B) { raceLoadAndCount(b, month[i], []string{"--by", "page"}, nil) })
		b.Run(format+"/30-days", func(b *testing.B) { raceLoadAndCount(b, month[i], nil, daily) })
		b.Run(format+"/365-days", func(b *testing.B) { raceLoadAndCount(b, year[i], nil, daily) })
	}
}

func raceLoadAndCount(b *testing.B, path string, by, bucket []string) {
	seconds := func(want string, args ...[]string) float64 {
		began := time.Now()
		output, err := exec.Command("lastseen", slices.Concat(args...)...).CombinedOutput()
		if err != nil || !strings.Contains(string(output), want) {
			b.Fatalf("%v: %s", err, output)
		}
		return time.Since(began).Seconds()
	}
	columns, allRows := []string{"--item", "visitor", "--time", "at"}, "read "+humanize.Comma(int64(workload.Rows()))+" rows"
	var loads, counts, perDay []float64
	for b.Loop() {
		for range 3 {
			into := filepath.Join(b.TempDir(), "reach.db")
			loads = append(loads, seconds(allRows, []string{"load", "--from", path, "--into", into, "--target", "reach"}, columns, by, bucket))
			counts = append(counts, seconds("upper", []string{"count", path}, columns, by))
			if bucket != nil {
				perDay = append(perDay, seconds("upper", []string{"count", path, "--per"}, bucket[1:], columns))
			}
		}
	}
	median := func(all []float64) float64 { return slices.Sorted(slices.Values(all))[len(all)/2] }
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(counts), "count-s")
	b.ReportMetric(median(loads)/median(counts), "load/count")
	if bucket != nil {
		b.ReportMetric(median(loads)/median(perDay), "load/count-per-day")
	}
}
