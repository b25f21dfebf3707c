package doctest

import (
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
)

func TestAnExampleMustMatchInOutputAndExitStatus(t *testing.T) {
	shell := testenv.Program(t, "bash")
	for block, passes := range map[string]bool{
		"$ echo a\na\n":                          true,
		"$ echo a; exit 3\na\n[exit status 3]\n": true,
		"$ yes | head -1\ny\n":                   true,
		"$ echo a\nb\n":                          false,
		"$ echo a; exit 3\na\n":                  false,
		"$ false | cat\n":                        false,
		"$ echo a\na\n[exit status 1]\n":         false,
		"echo a\na\n":                            false,
	} {
		faults := play(shell, block, t.TempDir())
		if (len(faults) == 0) != passes {
			t.Errorf("%q: got the faults %q", block, faults)
		}
	}
}
