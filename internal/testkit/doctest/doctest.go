// Package doctest runs the examples in the manual that are not SQL.
package doctest

import (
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
func Console(t *testing.T, page, folder string) {
	t.Helper()
	shell := testenv.Program(t, "sh")
	for _, block := range Blocks(t, page, "console") {
		for _, example := range strings.Split("\n"+strings.ReplaceAll(block, "\\\n", ""), "\n$ ")[1:] {
			line, want, _ := strings.Cut(example, "\n")
			command := exec.Command(shell, "-c", line)
			command.Dir = folder
			// Some examples fail on purpose, and their message is what is compared.
			got, _ := command.CombinedOutput()
			if strings.TrimSpace(string(got)) != strings.TrimSpace(want) {
				t.Errorf("%s: $ %s\n%s\nthe page has:\n%s", page, line, got, want)
			}
		}
	}
}
