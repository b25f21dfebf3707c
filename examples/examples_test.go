// Package examples has no code: its test runs the programs in the folders below.
package examples

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"
)

func goRun(t *testing.T, args ...string) string {
	t.Helper()
	output, err := exec.Command("go", append([]string{"run"}, args...)...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return string(output)
}

func TestSQLiteExample(t *testing.T) {
	// /docs has a visit every ten minutes from 3,000 visitors in turn, and one newcomer.
	truths := []int{3000 + 1, 7*144 + 1, 144 + 1}
	lines := strings.Split(strings.TrimSpace(goRun(t, "./sqlite")), "\n")
	if len(lines) != len(truths) {
		t.Fatalf("got %q", lines)
	}
	for i, truth := range truths {
		var since string
		var count, lower, upper int
		_, err := fmt.Sscanf(lines[i], "/docs since %s %d visitors (%d to %d)", &since, &count, &lower, &upper)
		if err != nil || lower > truth || upper < truth || float64(upper-lower) > 0.05*float64(truth) {
			t.Errorf("got %q (%v), want about %d", lines[i], err, truth)
		}
	}
}

func TestQuickStart(t *testing.T) {
	got := goRun(t, "../cmd/lastseen", "sql", "--format", "csv", "-f", "quickstart.sql")
	if got, want := strings.Join(strings.Fields(got), " "), "page,ever,lately /,2,1 /docs,2,1 site 4"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
