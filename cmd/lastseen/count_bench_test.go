package main

import (
	"bufio"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
)

// BenchmarkCountFile times whole processes on one CSV file: lastseen count, and
// the sqlite3 shell importing into a typed table in memory and counting exactly.
func BenchmarkCountFile(b *testing.B) {
	sqlite3 := testenv.Program(b, "sqlite3")
	for _, itemType := range []string{"integer", "text"} {
		for _, timeStyle := range []string{"numeric", "iso"} {
			b.Run(itemType+"/"+timeStyle, func(b *testing.B) {
				path := writeBenchFile(b, itemType == "text", timeStyle == "iso")
				timeType := map[string]string{"numeric": "integer", "iso": "text"}[timeStyle]
				var ours, theirs, ourCPU time.Duration
				for b.Loop() {
					estimate, took, cpu := timeCount(b, 1, "lastseen", "count", path, "--item", "x", "--time", "t", "--format", "csv")
					ours, ourCPU = ours+took, ourCPU+cpu
					exact, took, _ := timeCount(b, 0, sqlite3, "-batch", ":memory:", "PRAGMA temp_store=MEMORY",
						fmt.Sprintf("CREATE TABLE v (x %s, t %s)", itemType, timeType), ".import --csv --skip 1 '"+path+"' v", "SELECT count(DISTINCT x) FROM v")
					theirs += took
					if math.Abs(estimate/exact-1) > 0.04 {
						b.Fatalf("counted %v, and sqlite3 %v", estimate, exact)
					}
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(ours.Seconds()/float64(b.N), "lastseen-s")
				b.ReportMetric(theirs.Seconds()/float64(b.N), "sqlite3-s")
				b.ReportMetric(ourCPU.Seconds()/ours.Seconds(), "cores-used")
				b.ReportMetric(theirs.Seconds()/ours.Seconds(), "times-faster")
			})
		}
	}
}

// timeCount runs a program, and reads a number from a field of its last line.
func timeCount(b *testing.B, field int, program string, args ...string) (count float64, took, cpu time.Duration) {
	command := exec.Command(program, args...)
	start := time.Now()
	printed, err := command.Output()
	took = time.Since(start)
	if err == nil {
		lines := strings.Fields(string(printed))
		count, err = strconv.ParseFloat(strings.Split(lines[len(lines)-1], ",")[field], 64)
	}
	if err != nil {
		b.Fatalf("%s: %v", program, err)
	}
	return count, took, command.ProcessState.UserTime() + command.ProcessState.SystemTime()
}

func writeBenchFile(b *testing.B, textItems, isoTimes bool) string {
	file, err := os.Create(filepath.Join(b.TempDir(), "rows.csv"))
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	out := bufio.NewWriter(file)
	fmt.Fprintln(out, "x,t")
	times := workload.Times(workload.Rows(), int(workload.Span/clock.Second))
	for i, n := range workload.Items(len(times)) {
		item, at := strconv.FormatInt(n, 10), strconv.FormatInt(times[i]/clock.Second, 10)
		if textItems {
			item = workload.Text(n)
		}
		if isoTimes {
			at = clock.Format(times[i])
		}
		_, _ = out.WriteString(item + "," + at + "\n")
	}
	if err := out.Flush(); err != nil {
		b.Fatal(err)
	}
	return file.Name()
}
