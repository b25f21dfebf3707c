package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/lastseen-sql/lastseen/internal/mysql/server"
)

func TestReleasedFlagsStillExist(t *testing.T) {
	command := newCommand(&options{Config: server.Defaults()})
	command.Version = "v1" // a command without one has no --version
	command.InitDefaultHelpFlag()
	command.InitDefaultVersionFlag()
	var present []string
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		shape := fmt.Sprintf(" %s %q", flag.Value.Type(), flag.DefValue)
		present = append(present, "--"+flag.Name+shape, "-"+flag.Shorthand+shape)
	})

	list, err := os.ReadFile("testdata/released-flags.txt")
	if err != nil {
		t.Fatal(err)
	}
	released := strings.Split(strings.TrimSpace(string(list)), "\n")[1:]
	if len(released) == 0 {
		t.Fatal("the list of released flags is empty")
	}
	for _, flag := range released {
		if !slices.Contains(present, strings.TrimSpace(flag)) {
			t.Errorf("a released flag is gone or has changed: %s", flag)
		}
	}
}
