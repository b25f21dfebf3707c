package main

import (
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/doctest"
)

func TestCommandExamples(t *testing.T) {
	for _, page := range []string{"commands.md", "files.md", "rolling.md"} {
		doctest.Console(t, page, t.TempDir())
	}
}
