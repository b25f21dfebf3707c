package main

import (
	"strings"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
)

// The suites check that peers agree with lastseen, so a small run tests them.
func TestSuitesRun(t *testing.T) {
	for _, s := range suites {
		t.Run(s.name, func(t *testing.T) {
			a := &arena{rows: 7200, rounds: 1}
			if s.name == "hourly" {
				all := peers
				defer func() { peers = all }()
				peers = peers[:1] // a quarter of a million merges for each
			}
			if err := s.run(a); err != nil || len(a.results) == 0 {
				t.Fatalf("%d results, error %v", len(a.results), err)
			}
		})
	}
}

func TestRenderNamesAMiss(t *testing.T) {
	var a arena
	a.weigh("heavier", "peer", "B", 3, 2, 1)
	a.weigh("lighter", "peer", "B", 1, 2, 1)
	lines := strings.Split(render(a.results), "\n")
	if !strings.Contains(lines[2], "1.5") || !strings.Contains(lines[2], "MISSED") || !strings.Contains(lines[3], "met") {
		t.Error(strings.Join(lines, "\n"))
	}
}

func TestFiguresFromElsewhere(t *testing.T) {
	got, err := elsewhere{figures: map[string]string{"times-faster": ">= 5"}}.render(`goos: linux
BenchmarkA/100-groups-2   	       1	  12 ns/op	   4.5 times-faster
BenchmarkA/100-groups-2   	       1	  12 ns/op	   6 times-faster
BenchmarkA/100-groups-2   	       1	  12 ns/op	   4 times-faster
`)
	if want := "| A/100-groups | times-faster | 4.5 | 4 to 6 | >= 5: MISSED |"; err != nil || !strings.HasSuffix(got, want) {
		t.Errorf("got %s, %v", got, err)
	}
}

// BenchmarkSuites is the command, for go test -bench.
func BenchmarkSuites(b *testing.B) {
	for _, s := range suites {
		b.Run(s.name, func(b *testing.B) {
			a := &arena{rows: workload.Rows(), rounds: 3}
			for b.Loop() {
				a.results = nil
				if err := s.run(a); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(0, "ns/op")
			name := strings.NewReplacer(" ", "_", ",", "")
			for _, r := range a.results {
				b.ReportMetric(median(r.ratios), name.Replace(r.work+"/"+r.peer))
			}
		})
	}
}
