package main

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/jedib0t/go-pretty/v6/table"
)

// elsewhere is a benchmark that lives beside the code that it measures, because
// it needs that package's servers or helpers and no peer library.
type elsewhere struct {
	suite, pkg, pattern string
	// figures are the metrics to show, each with its target or "".
	figures map[string]string
}

var others = []elsewhere{
	{"file", "./cmd/lastseen", "CountFile", map[string]string{"times-faster": ">= 5", "cores-used": "", "lastseen-s": ""}},
	{"extension", "./engines/loadable", "AgainstExact", map[string]string{"times-faster": ">= 10", "sketch-ns/row": ""}},
	{"mysql", "./cmd/lastseen-server", "Window|MillionGroups",
		map[string]string{"window/sum-max": "<= 1.2", "window/count-distinct": "", "window-s": "", "peak-MiB": "<= 1536"}},
	{"postgres", "./cmd/lastseen", "LoadTime",
		map[string]string{"load/copy": "<= 1.25", "load-2-workers/copy": "", "hll/copy": "", "count-distinct/copy": "", "copy-s": ""}},
	{"postgres-memory", "./cmd/lastseen", "LoadMemory", map[string]string{"peak-MiB": ""}},
	{"updates", "./internal/algo/sums", "Update$", map[string]string{"pcsa-adds/op": "", "blob-bytes": ""}},
	{"heavy", "./sketch/heavy", "AgainstGroupBy|Memory", map[string]string{"x-faster": ">= 3", "heap-MiB": "<= 32"}},
	{"region", "./sketch/region", "Within", map[string]string{"times-faster": ">= 20"}},
}

// run returns a table of the benchmark's figures over so many runs.
func (e elsewhere) run(runs int) (string, error) {
	command := exec.Command("go", "-C", "..", "test", "-tags", "gms_pure_go", e.pkg, "-run", "^$",
		"-bench", e.pattern, "-benchtime", "1x", "-count", strconv.Itoa(runs), "-timeout", "0")
	command.Env, command.Stderr = append(os.Environ(), "CI=true"), os.Stderr // a missing peer fails, and is not skipped
	output, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%w\n%s", err, output)
	}
	return e.render(string(output))
}

var benchmarkLine = regexp.MustCompile(`(?m)^Benchmark(\S+?)(?:-\d+)?\s+\d+\s(.*)$`)

func (e elsewhere) render(output string) (string, error) {
	type figure struct{ benchmark, unit string }
	var order []figure
	values := map[figure][]float64{}
	for _, line := range benchmarkLine.FindAllStringSubmatch(output, -1) {
		for pair := range slices.Chunk(strings.Fields(line[2]), 2) {
			f := figure{line[1], pair[len(pair)-1]}
			value, err := strconv.ParseFloat(pair[0], 64)
			if _, shown := e.figures[f.unit]; shown && err == nil {
				if values[f] == nil {
					order = append(order, f)
				}
				values[f] = append(values[f], value)
			}
		}
	}
	if len(order) == 0 {
		return "", fmt.Errorf("no figures in:\n%s", output)
	}
	t := table.NewWriter()
	t.AppendHeader(table.Row{"benchmark", "figure", "median", "spread", "target"})
	for _, f := range order {
		middle, target := median(values[f]), e.figures[f.unit]
		if relation, bound, _ := strings.Cut(target, " "); bound != "" {
			limit, _ := strconv.ParseFloat(bound, 64)
			target += verdict(relation == "<=" && middle <= limit || relation == ">=" && middle >= limit)
		}
		t.AppendRow(table.Row{f.benchmark, f.unit, strconv.FormatFloat(middle, 'f', -1, 32), spread(values[f]), target})
	}
	return t.RenderMarkdown(), nil
}
