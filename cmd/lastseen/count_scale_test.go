//go:build linux

package main

import (
	"bufio"
	"fmt"
	"iter"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
)

const activeUsers = "--per day --last 1d --last 7d --last 30d --tz Europe/Paris"

// BenchmarkCountPeriods times the active users of each day of a year, in no order, against the plain count.
func BenchmarkCountPeriods(b *testing.B) {
	for _, format := range []string{"csv", "parquet"} {
		b.Run(format, func(b *testing.B) {
			path := writeYear(b, format, workload.Rows())
			var plain, periods time.Duration
			for b.Loop() {
				for range 3 {
					plain += measureCount(b, path, "").took
					periods += measureCount(b, path, activeUsers).took
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(plain.Seconds()/float64(3*b.N), "plain-s")
			b.ReportMetric(periods.Seconds()/plain.Seconds(), "of-plain")
		})
	}
}

// BenchmarkCountGrowth gives the time of all rows over that of a tenth, and the peak memory over the default budget.
func BenchmarkCountGrowth(b *testing.B) {
	const budget = 256 << 20
	tenth, all := writeYear(b, "parquet", workload.Rows()/10), writeYear(b, "parquet", workload.Rows())
	for _, c := range [][2]string{{"plain", ""}, {"groups", "--by many"}, {"periods", "--by few " + activeUsers}} {
		b.Run(c[0], func(b *testing.B) {
			var short, long time.Duration
			var peak int64
			for b.Loop() {
				short += measureCount(b, tenth, c[1]).took
				whole := measureCount(b, all, c[1])
				long, peak = long+whole.took, max(peak, whole.peak)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(long.Seconds()/short.Seconds(), "of-tenth")
			b.ReportMetric(float64(peak)/budget, "of-budget")
		})
	}
}

type countCost struct {
	took time.Duration
	peak int64 // bytes
}

func measureCount(b *testing.B, path, flags string) countCost {
	command := exec.Command("lastseen", append([]string{"count", path, "--item=x", "--time=t"}, strings.Fields(flags)...)...)
	command.Stderr = os.Stderr
	start := time.Now()
	if err := command.Run(); err != nil {
		b.Fatal(err)
	}
	return countCost{time.Since(start), int64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) << 10} //nolint:unconvert // it has 32 bits on some systems
}

type yearRow struct {
	X    int64 `parquet:"x"`
	T    int64 `parquet:"t,timestamp(microsecond)"`
	Few  int64 `parquet:"few,dict"`
	Many int64 `parquet:"many"`
}

// yearRows streams, because a child's peak memory starts from its parent's.
func yearRows(rows int) iter.Seq[yearRow] {
	return func(yield func(yearRow) bool) {
		random := rand.New(rand.NewPCG(17, 19))
		for range rows {
			at := workload.Start + random.Int64N(365*86400)*1e6
			if !yield(yearRow{random.Int64N(int64(rows)), at, random.Int64N(100), random.Int64N(100_000)}) {
				return
			}
		}
	}
}

func writeYear(b *testing.B, format string, rows int) string {
	check := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	file, err := os.Create(filepath.Join(b.TempDir(), "year."+format))
	check(err)
	defer file.Close()
	if format == "parquet" {
		out := parquet.NewGenericWriter[yearRow](file, parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(122_880))
		for row := range yearRows(rows) {
			_, err := out.Write([]yearRow{row})
			check(err)
		}
		check(out.Close())
		return file.Name()
	}
	out := bufio.NewWriter(file)
	fmt.Fprintln(out, "x,t")
	for row := range yearRows(rows) {
		fmt.Fprintf(out, "%d,%s\n", row.X, time.UnixMicro(row.T).UTC().Format(time.RFC3339))
	}
	check(out.Flush())
	return file.Name()
}
