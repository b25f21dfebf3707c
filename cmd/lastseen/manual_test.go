package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testenv"
)

var consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")

// TestCommandExamples runs each "$ " line of the pages in one folder, and compares
// all that it prints with the lines below it. A line that ends in \ goes on.
func TestCommandExamples(t *testing.T) {
	shell := testenv.Program(t, "sh")
	for _, page := range []string{"commands.md", "files.md", "rolling.md"} {
		text, err := os.ReadFile(filepath.Join(testenv.Root(), "docs", page))
		blocks := consoleBlock.FindAllStringSubmatch(string(text), -1)
		if err != nil || len(blocks) == 0 {
			t.Fatalf("%s has no examples: %v", page, err)
		}
		folder := t.TempDir()
		for _, block := range blocks {
			for _, example := range strings.Split("\n"+strings.ReplaceAll(block[1], "\\\n", ""), "\n$ ")[1:] {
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
}
