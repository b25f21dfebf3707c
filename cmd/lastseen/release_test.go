package main

import (
	"os"
	"slices"
	"strings"
	"testing"
)

// Each line of the list is a command, a flag and perhaps its shorthand.
func TestReleasedFlagsStillExist(t *testing.T) {
	list, err := os.ReadFile("testdata/released_flags.list")
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimSpace(string(list)), "\n")[1:]
	if len(lines) == 0 {
		t.Fatal("the list is empty")
	}
	root := newRoot(func() {})
	root.InitDefaultVersionFlag()
	root.InitDefaultCompletionCmd()
	for _, line := range lines {
		words := strings.Fields(line)
		at := slices.IndexFunc(words, func(word string) bool { return strings.HasPrefix(word, "--") })
		cmd, _, err := root.Find(words[1:at])
		if err != nil || cmd.CommandPath() != strings.Join(words[:at], " ") {
			t.Errorf("%s: the command is gone", line)
			continue
		}
		cmd.InitDefaultHelpFlag()
		flag := cmd.Flags().Lookup(strings.TrimPrefix(words[at], "--"))
		switch shorthand := words[at+1:]; {
		case flag == nil:
			t.Errorf("%s: the flag is gone", line)
		case len(shorthand) > 0 && shorthand[0] != "-"+flag.Shorthand:
			t.Errorf("%s: the shorthand is gone", line)
		}
	}
}
