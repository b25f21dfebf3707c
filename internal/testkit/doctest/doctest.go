// Package doctest runs the examples in the manual that are not SQL.
package doctest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
)

// Blocks returns the fenced blocks of one language in a page of docs/, of which
// there must be one at least.
func Blocks(t *testing.T, page, language string) []string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(testenv.Root(), "docs", page))
	var blocks []string
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllSubmatch(text, -1) {
		blocks = append(blocks, string(match[1]))
	}
	if len(blocks) == 0 {
		t.Fatalf("%s has no %s examples: %v", page, language, err)
	}
	return blocks
}

// Console runs each "$ " line of a page's console blocks in folder, and compares
// all that it prints with the lines below it. A line that ends in \ goes on.
// An example that fails on purpose ends with a line such as "[exit status 1]".
func Console(t *testing.T, page, folder string) {
	t.Helper()
	shell := testenv.Program(t, "bash")
	for _, block := range Blocks(t, page, "console") {
		for _, fault := range play(shell, block, folder) {
			t.Errorf("%s: %s", page, fault)
		}
	}
}

// play runs one block, and describes each difference from it.
func play(shell, block, folder string) (faults []string) {
	examples := strings.Split("\n"+strings.ReplaceAll(block, "\\\n", ""), "\n$ ")
	if strings.TrimSpace(examples[0]) != "" || len(examples) == 1 {
		return []string{"a console block must start with \"$ \":\n" + block}
	}
	for _, example := range examples[1:] {
		line, want, _ := strings.Cut(example, "\n")
		got := run(shell, line, folder)
		if timeless(got) != timeless(strings.TrimSpace(want)) {
			faults = append(faults, fmt.Sprintf("$ %s\n%s\nthe page has:\n%s", line, got, want))
		}
	}
	return faults
}

var elapsed = regexp.MustCompile(` in [\d.]+m?s;`)

// timeless hides how long a load took.
func timeless(output string) string { return elapsed.ReplaceAllString(output, " in TIME;") }

// brokenPipe is the status of a command whose reader, such as head, has left.
const brokenPipe = 128 + 13

// run returns what a line prints, and then its exit status if any command in it failed.
func run(shell, line, folder string) string {
	command := exec.Command(shell, "-o", "pipefail", "-c", line)
	command.Dir = folder
	output, err := command.CombinedOutput()
	got := strings.TrimSpace(string(output))
	if err != nil && command.ProcessState.ExitCode() != brokenPipe {
		got += "\n[" + err.Error() + "]"
	}
	return strings.TrimSpace(got)
}
