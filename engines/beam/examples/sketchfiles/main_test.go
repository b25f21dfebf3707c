package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/engines/beam/internal/prismtest"
	"github.com/lastseen-sql/lastseen/engines/beam/internal/samples"
	"github.com/lastseen-sql/lastseen/internal/testkit/doctest"
	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
)

func TestMain(m *testing.M) { os.Exit(run(m)) }

func run(m *testing.M) int {
	// This downloads the command's modules while there is still a network.
	list := exec.Command("go", "-C", testenv.Root(), "list", "-deps", "./cmd/lastseen")
	list.Stderr = os.Stderr
	bin, err := os.MkdirTemp("", "lastseen-beam")
	if err == nil {
		defer os.RemoveAll(bin)
		err = list.Run()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	os.Setenv("GOBIN", bin)
	os.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	return prismtest.Main(m)
}

// install puts both programs on the PATH, without symbols, which take long to link.
var install = sync.OnceValue(func() error {
	for folder, program := range map[string]string{".": "./cmd/lastseen", "engines/beam": "./examples/sketchfiles"} {
		command := exec.Command("go", "-C", filepath.Join(testenv.Root(), folder), "install", "-buildvcs=false", "-ldflags=-s -w", program)
		if output, err := command.CombinedOutput(); err != nil {
			return fmt.Errorf("installing %s: %w\n%s", program, err, output)
		}
	}
	return nil
})

// enter moves to an empty folder, with both programs at hand.
func enter(tb testing.TB) string {
	tb.Helper()
	prismtest.Need(tb)
	if err := install(); err != nil {
		tb.Fatal(err)
	}
	folder := tb.TempDir()
	tb.Chdir(folder)
	return folder
}

func succeed(tb testing.TB, name string, args ...string) (output string, cpu time.Duration) {
	tb.Helper()
	var messages bytes.Buffer
	command := exec.CommandContext(tb.Context(), name, args...)
	command.Stderr = &messages
	printed, err := command.Output()
	if err != nil {
		tb.Fatalf("%s %q: %v\n%s", name, args, err, &messages)
	}
	return string(printed), command.ProcessState.UserTime() + command.ProcessState.SystemTime()
}

// query returns the one column of a query on out.parquet, as the table sketches.
func query(t *testing.T, sql string) []string {
	t.Helper()
	output, _ := succeed(t, "lastseen", "sql", "--format", "csv", "--table", "sketches=out.parquet", sql)
	return strings.Split(strings.TrimSpace(output), "\n")[1:]
}

func write(tb testing.TB, name, contents string) {
	tb.Helper()
	if err := os.WriteFile(name, []byte(contents), 0o600); err != nil {
		tb.Fatal(err)
	}
}

func TestFlightsGiveTheBytesOfSQLite(t *testing.T) {
	enter(t)
	flights := samples.Load(t, "nycflights13.csv.gz", "origin", "carrier", "tailnum", "dep_local")
	want := flights.Lines(t, `SELECT origin || carrier || hex(distinct_window(tailnum, dep_local, 0.05, 'resolution=1h'))
		FROM sample GROUP BY origin, carrier ORDER BY 1`)
	all := filepath.Join(filepath.Dir(flights.Shards[0]), "*.csv")
	for _, patterns := range [][]string{{all}, {all, flights.Shards[5]}} {
		succeed(t, "sketchfiles", append(strings.Fields(`--runner prism --item tailnum --time dep_local --by origin --by carrier
			--eps 0.05 --sketch_options resolution=1h --output out.parquet`), patterns...)...)
		if got := query(t, "SELECT origin || carrier || hex(sketch) FROM sketches ORDER BY 1"); !slices.Equal(got, want) {
			t.Errorf("%d patterns: the %d sketches are not the %d that SQLite gives", len(patterns), len(got), len(want))
		}
		os.Remove("out.parquet")
	}
}

func TestKeysAndEmptyFiles(t *testing.T) {
	enter(t)
	write(t, "a.csv", "page,who,at\n\"a,\"\"b\",1,01/03/2026 12:00\n,2,01/03/2026 12:00\n,3,02/03/2026 12:00\n007,,01/03/2026 12:00\n007,1,01/03/2026 12:00\n")
	write(t, "empty.csv", "page,who,at\n")
	const counts = "distinct_count(sketch) || ' ' || distinct_count(sketch, '2026-03-01 11:01')"
	for _, c := range []struct {
		args, column string
		want         []string
	}{
		{"--by page a.csv empty.csv", "iif(page IS NULL, 'NULL', hex(page)) || ' ' || " + counts, []string{"303037 1 0", "612C2262 1 0", "NULL 2 1"}},
		{"a.csv", counts, []string{"3 1"}},
		{"--item page a.csv", counts, []string{"2 0"}},
		{"--by page empty.csv", "count(page) + count(sketch)", []string{"0"}},
	} {
		succeed(t, "sketchfiles", strings.Fields("--item who --time at --read dates=dmy --read tz=Europe/Paris --output out.parquet "+c.args)...)
		if got := query(t, "SELECT "+c.column+" FROM sketches ORDER BY 1"); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.args, got, c.want)
		}
	}
}

func TestFailureKeepsTheOldOutput(t *testing.T) {
	enter(t)
	write(t, "good.csv", "who,at,n\n1,2026-03-01,5\n")
	write(t, "bad.csv", "who,at\n1,2026-03-01\n2,soon\n")
	write(t, "out.parquet", "old")
	for _, c := range []struct {
		args   string
		status int
		want   string
	}{
		{"", 2, "the files to read"},
		{"good.csv --by who", 2, "put the flags first"},
		{"--async good.csv", 2, "--async"},
		{"--eps 3 good.csv", 2, "eps 3 is out of range"},
		{"--options resolution=1h good.csv", 2, "use --sketch_options"},
		{"--read tz=Mars good.csv", 2, "--read tz=Mars"},
		{"--by Sketch good.csv", 2, "two columns"},
		{"nowhere://good.csv", 2, "nowhere"},
		{"*", 2, "matches the input"},
		{"good.csv gone*.csv", 1, "gone*.csv"},
		{"good.csv bad.csv", 1, "bad.csv: line 3"},
		{"--by page good.csv", 1, `good.csv: no column is named "page"`},
		{"--read tz=UTC --read tz=Asia/Tokyo good.csv", 2, "give one of them"},
		{"--time a --time b --time c good.csv", 2, "or two"},
		{"--time n good.csv", 1, "unit=s"},
		{"--output . good.csv", 1, "cannot be moved to ."},
	} {
		args := strings.Fields(c.args)
		for name, usual := range map[string]string{"--item": "who", "--time": "at", "--output": "out.parquet"} {
			if !slices.Contains(args, name) {
				args = append([]string{name, usual}, args...)
			}
		}
		command := exec.CommandContext(t.Context(), "sketchfiles", args...)
		output, _ := command.CombinedOutput()
		_, message, _ := strings.Cut(string(output), "sketchfiles: ")
		if command.ProcessState.ExitCode() != c.status || !strings.Contains(message, c.want) {
			t.Errorf("%s: %v, want status %d and %q in:\n%s", c.args, command.ProcessState, c.status, c.want, output)
		}
		if old, err := os.ReadFile("out.parquet"); string(old) != "old" {
			t.Fatalf("%s left %q in the output (%v)", c.args, old, err)
		}
	}
}

func TestASecondValueIsRefused(t *testing.T) {
	for _, name := range []string{"--eps", "--sketch_options", "--output"} {
		flags := flag.NewFlagSet("", flag.ContinueOnError)
		flags.SetOutput(io.Discard)
		new(job).addFlags(flags)
		err := flags.Parse([]string{name, "0.1", name, "0.1", name, "0.2"})
		if err == nil || !strings.Contains(err.Error(), `"0.2"`) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestFailedJobsDraftIsDropped(t *testing.T) {
	t.Chdir(t.TempDir())
	failure := errors.New("a bundle failed")
	err := publish(t.Context(), "draft", "out.parquet", func() error { write(t, "draft", "partial"); return failure })
	if files, _ := os.ReadDir("."); !errors.Is(err, failure) || len(files) > 0 {
		t.Errorf("got %v, and the files %v", err, files)
	}
}

func TestManual(t *testing.T) { doctest.Console(t, "beam.md", enter(t)) }

// No cluster is at hand, so this only checks that its commands would be taken.
func TestManualUsesRealFlags(t *testing.T) {
	var found []string
	for _, block := range doctest.Blocks(t, "beam.md", "sh") {
		for line := range strings.Lines(strings.ReplaceAll(block, "\\\n", "")) {
			words := strings.Fields(line)
			if len(words) == 0 || words[0] != "sketchfiles" {
				continue
			}
			flags := flag.NewFlagSet("", flag.ContinueOnError)
			flags.SetOutput(io.Discard)
			new(job).addFlags(flags)
			flag.VisitAll(func(f *flag.Flag) { flags.String(f.Name, "", "") })
			if err := flags.Parse(words[1:]); err != nil || flags.NArg() != 1 {
				t.Errorf("%s: %d patterns, %v", line, flags.NArg(), err)
			}
			found = append(found, flags.Lookup("runner").Value.String())
		}
	}
	if !slices.Equal(found, []string{"flink", "spark", "dataflow"}) {
		t.Errorf("the page has commands for %q", found)
	}
}

// BenchmarkFromCSV is the whole program on Prism, from a file to Parquet.
func BenchmarkFromCSV(b *testing.B) {
	enter(b)
	rows := workload.Rows()
	text := bytes.NewBufferString("at,visitor,page\n")
	times := workload.Times(rows, int(workload.Span/1e6))
	for i, item := range workload.Items(rows) {
		text.WriteString(time.UnixMicro(times[i]).UTC().Format(time.RFC3339) + "," + workload.Text(item) + ",/page/" + strconv.Itoa(int(item%100)) + "\n")
	}
	write(b, "visits.csv", text.String())
	var used time.Duration
	for b.Loop() {
		_, cpu := succeed(b, "sketchfiles", strings.Fields("--item visitor --time at --by page --sketch_options resolution=1h --output out.parquet visits.csv")...)
		used += cpu
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(used)/float64(b.N*rows), "cpu-ns/row")
	b.ReportMetric(float64(text.Len())/float64(rows), "input-B/row")
}
