package main_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/doctest"
)

func TestManual(t *testing.T) {
	sqlite3(t)
	library(t)
	program := python(t)
	doctest.Console(t, "extension.md", home)
	t.Cleanup(func() { os.Remove(filepath.Join(home, "visits.db")) })
	for _, script := range doctest.Blocks(t, "extension.md", "python") {
		command := exec.Command(program, "-I", "-c", script)
		command.Dir = home
		if output, err := command.CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, output)
		}
	}
}
