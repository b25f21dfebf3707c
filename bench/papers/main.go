// Command papers repeats the experiments of the two sliding-window papers on
// generated streams, and checks the targets of kskb and of the rolling counts.
//
//	go -C bench run ./papers [-write ../docs]
//
// It prints tables. With -write it also replaces those in methods.md, and the
// plots beside it. All times are processor time. LASTSEEN_BENCH_ROWS replaces the
// 10 million rows, of which the slower experiments take a share.
package main

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
)

// scale sizes the experiments.
type scale struct {
	rows   int
	trials int           // sketches behind each error
	rounds int           // runs behind each ratio that has a target
	least  time.Duration // work is repeated until it has taken this long
}

func main() {
	folder := flag.String("write", "", "rewrite the tables and plots of methods.md in this `folder`")
	flag.Parse()
	page, err := measure(scale{rows: max(workload.Rows(), 10_000), trials: 24, rounds: 5, least: 100 * time.Millisecond})
	if err == nil {
		for _, s := range slices.Concat(page.sections, page.notes) {
			fmt.Printf("### %s\n\n%s\n\n", s.name, s.text)
		}
		if *folder != "" {
			err = page.write(*folder)
		}
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "papers:", err)
		os.Exit(1)
	}
}

func measure(sc scale) (*page, error) {
	p := new(page)
	p.add("machine", machine())
	for _, experiment := range []struct {
		name string
		run  func(scale, *page) error
	}{
		{"the window methods against eps", sweepEps},
		{"the paper's own parameters", paperParameters},
		{"the paper's other sweeps", paperSweeps},
		{"LDV, HDV and AHDV", compoundWindows},
		{"the targets", targets},
	} {
		fmt.Fprintln(os.Stderr, "measuring", experiment.name)
		if err := experiment.run(sc, p); err != nil {
			return nil, fmt.Errorf("%s: %w", experiment.name, err)
		}
	}
	return p, nil
}
