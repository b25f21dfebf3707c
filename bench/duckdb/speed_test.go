//go:build cgo

package duckdb

import (
	"bufio"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
)

const groupCount = 100_000

// inputs writes the shared workload once for each kind of item: x the item, t
// its time, and g a group. The Parquet file is DuckDB's own, with its defaults.
type inputs struct {
	folder string
}

func (in inputs) path(b *testing.B, items, format string) string {
	path := filepath.Join(in.folder, items+"."+format)
	if _, err := os.Stat(path); err == nil {
		return path
	}
	switch format {
	case "csv":
		writeCSV(b, path, items == "text")
	case "parquet":
		openDuck(b).exec(fmt.Sprintf("COPY (FROM %s) TO %s", quote(in.path(b, items, "csv")), quote(path)))
	case "db":
		timeLastseen(b, os.DevNull, "sql", "--db", path, "--table", "rows="+in.path(b, items, "csv"), "CREATE TABLE e AS SELECT * FROM rows")
	}
	return path
}

func writeCSV(b *testing.B, path string, textItems bool) {
	file, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	out, random := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 2))
	fmt.Fprintln(out, "x,t,g")
	times := workload.Times(workload.Rows(), int(workload.Span/clock.Second))
	for i, n := range workload.Items(len(times)) {
		item := strconv.FormatInt(n, 10)
		if textItems {
			item = workload.Text(n)
		}
		fmt.Fprintf(out, "%s,%s,%d\n", item, clock.FormatSQL(times[i]), random.IntN(groupCount))
	}
	if err := errors.Join(out.Flush(), file.Close()); err != nil {
		b.Fatal(err)
	}
}

// timeLastseen times the whole process, which prints CSV to a file.
func timeLastseen(b *testing.B, output string, args ...string) time.Duration {
	file, err := os.Create(output)
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	command := exec.Command(*binary, append(args, "--format", "csv")...)
	command.Stdout, command.Stderr = file, os.Stderr
	start := time.Now()
	if err := command.Run(); err != nil {
		b.Fatal(err)
	}
	return time.Since(start)
}

// timeDuck times a query alone, on a database that is already open and has cached nothing.
func timeDuck(b *testing.B, output, query string) time.Duration {
	db := openDuck(b)
	defer db.db.Close()
	start := time.Now()
	db.exec(fmt.Sprintf("COPY (%s) TO %s (FORMAT csv)", query, quote(output)))
	return time.Since(start)
}

// race runs two programs by turns, three times for each of the benchmark's, and reports their median times.
func race(b *testing.B, peer string, ours, theirs func() time.Duration) {
	var ourTimes, theirTimes []time.Duration
	for b.Loop() {
		for range 3 {
			ourTimes, theirTimes = append(ourTimes, ours()), append(theirTimes, theirs())
		}
	}
	median := func(times []time.Duration) float64 {
		return slices.Sorted(slices.Values(times))[len(times)/2].Seconds()
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(ourTimes), "lastseen-s")
	b.ReportMetric(median(theirTimes), peer+"-s")
	b.ReportMetric(median(ourTimes)/median(theirTimes), "lastseen/"+peer)
}

// BenchmarkCount times lastseen count against DuckDB's approx_count_distinct(x),
// max(t), each on all cores. An error is the root mean square over the groups.
func BenchmarkCount(b *testing.B) {
	in := inputs{workFolder(b)}
	for _, format := range []string{"parquet", "csv"} {
		for _, items := range []string{"integer", "text"} {
			b.Run(format+"/"+items+"/one", func(b *testing.B) { raceCounts(b, in.path(b, items, format), false) })
			b.Run(format+"/"+items+"/groups", func(b *testing.B) { raceCounts(b, in.path(b, items, format), true) })
		}
	}
}

func raceCounts(b *testing.B, path string, grouped bool) {
	args, query, join := []string{"count", path, "--item", "x", "--time", "t"}, "SELECT %s FROM "+quote(path), "ON true"
	if grouped {
		args, query, join = append(args, "--by", "g"), "SELECT g, %s FROM "+quote(path)+" GROUP BY g", "USING (g)"
	}
	folder := b.TempDir()
	ours, theirs, exact := filepath.Join(folder, "ours.csv"), filepath.Join(folder, "theirs.csv"), filepath.Join(folder, "exact.csv")
	race(b, "duckdb",
		func() time.Duration { return timeLastseen(b, ours, args...) },
		func() time.Duration {
			return timeDuck(b, theirs, fmt.Sprintf(query, "approx_count_distinct(x) AS count, max(t)"))
		})
	b.ReportMetric(timeDuck(b, exact, fmt.Sprintf(query, "count(DISTINCT x) AS exact, max(t)")).Seconds(), "duckdb-exact-s")
	errorOf := func(counts string) float64 {
		return openDuck(b).number(fmt.Sprintf("SELECT 100 * sqrt(avg((coalesce(count, 0) / exact - 1) ** 2)) FROM %s LEFT JOIN %s %s", quote(exact), quote(counts), join))
	}
	b.ReportMetric(errorOf(ours), "lastseen-error-%")
	b.ReportMetric(errorOf(theirs), "duckdb-error-%")
	if errorOf(ours) > 4 {
		b.Error("our counts are wrong")
	}
}

// BenchmarkTable times lastseen sql on a --table against the same query on a
// table that a SQLite file already holds. The two must print the same sketches.
func BenchmarkTable(b *testing.B) {
	in := inputs{workFolder(b)}
	for _, format := range []string{"parquet", "csv"} {
		for _, items := range []string{"integer", "text"} {
			b.Run(format+"/"+items+"/one", func(b *testing.B) {
				raceQueries(b, in.path(b, items, format), in.path(b, items, "db"), "SELECT distinct_window(x, t) FROM e")
			})
			b.Run(format+"/"+items+"/daily", func(b *testing.B) {
				raceQueries(b, in.path(b, items, format), in.path(b, items, "db"), "SELECT date(t), distinct_window(x, t) FROM e GROUP BY 1")
			})
		}
	}
}

func raceQueries(b *testing.B, path, database, query string) {
	folder := b.TempDir()
	fromFile, fromDatabase := filepath.Join(folder, "file.csv"), filepath.Join(folder, "database.csv")
	race(b, "stored",
		func() time.Duration { return timeLastseen(b, fromFile, "sql", "--table", "e="+path, query) },
		func() time.Duration { return timeLastseen(b, fromDatabase, "sql", "--db", database, query) })
	got, err := os.ReadFile(fromFile)
	want, _ := os.ReadFile(fromDatabase)
	if err != nil || len(got) == 0 || !slices.Equal(got, want) {
		b.Errorf("the sketches differ; %v", err)
	}
}
