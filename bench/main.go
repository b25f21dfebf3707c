// Command bench runs lastseen and its peers in turn on the same data, and
// prints each ratio with its spread. It is a module of its own, so that users
// never download or compile the peers.
//
//	go -C bench run . [-only REGEXP] [-rounds N] [-runs N]
//
// LASTSEEN_BENCH_ROWS replaces the 10 million rows.
package main

import (
	"flag"
	"fmt"
	"os"
	"regexp"

	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
)

// suite is a group of comparisons that share their set-up.
type suite struct {
	name string
	run  func(*arena) error
}

var suites = []suite{
	{"add", addSuite},
	{"size", sizeSuite},
	{"query", querySuite},
	{"hourly", hourlySuite},
	{"daily", dailySuite},
	{"sqlite", sqliteSuite},
	{"exact", exactSuite},
}

func main() {
	only := flag.String("only", "", "run the suites whose names match this regular expression")
	rounds := flag.Int("rounds", 7, "how many times each contender runs")
	runs := flag.Int("runs", 3, "the same for the slow suites, from duckdb on, which run go test -bench")
	flag.Parse()
	if err := run(*only, max(*rounds, 1), max(*runs, 1)); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(only string, rounds, runs int) error {
	wanted, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	for _, s := range suites {
		if !wanted.MatchString(s.name) {
			continue
		}
		a := &arena{rows: workload.Rows(), rounds: rounds}
		if err := s.run(a); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		fmt.Printf("### %s\n\n%s\n\n", s.name, render(a.results))
	}
	for _, e := range others {
		if !wanted.MatchString(e.suite) {
			continue
		}
		figures, err := e.run(runs)
		if err != nil {
			return fmt.Errorf("%s: %w", e.suite, err)
		}
		fmt.Printf("### %s\n\n%s\n\n", e.suite, figures)
	}
	return nil
}
