package doctest

import (
	"os"
	"os/exec"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
)

// Guide builds lastseen, puts it on the PATH, follows the guide's commands in an empty
// folder, and returns that. Each engine's tests go on from there with its own steps.
func Guide(t *testing.T) (folder string) {
	t.Helper()
	programs, folder := t.TempDir(), t.TempDir()
	build := exec.Command("go", "-C", testenv.Root(), "build", "-buildvcs=false", "-o", programs, "./cmd/lastseen")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	t.Setenv("PATH", programs+string(os.PathListSeparator)+os.Getenv("PATH"))
	Console(t, "guide.md", folder)
	return folder
}
