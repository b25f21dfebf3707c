package main_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/doctest"
	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
)

func TestManual(t *testing.T) {
	sqlite3(t)
	library(t)
	doctest.Console(t, "extension.md", home)
	runPython(t, "extension.md", t.TempDir())
}

func TestGuide(t *testing.T) {
	library(t)
	runPython(t, "guide.md", doctest.Guide(t))
}

// runPython runs a page's Python in a folder, with the package laid out there as in
// the wheel. .ci/packages tries the wheel itself, and Node.
func runPython(t *testing.T, page, site string) {
	program := python(t)
	err := os.CopyFS(site, os.DirFS(filepath.Join(testenv.Root(), "packaging", "python")))
	if err == nil {
		err = os.CopyFS(filepath.Join(site, "lastseen", "library"), os.DirFS(filepath.Join(home, "dist")))
	}
	if err != nil {
		t.Fatal(err)
	}
	for _, script := range doctest.Blocks(t, page, "python") {
		command := exec.Command(program, "-E", "-s", "-c", script)
		command.Dir = site
		if output, err := command.CombinedOutput(); err != nil {
			t.Errorf("%v\n%s", err, output)
		}
	}
}
