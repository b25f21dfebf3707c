package main

import (
	"path/filepath"
	"slices"
	"testing"
)

func TestOnlyBoldRatiosAreDrawn(t *testing.T) {
	got := ratiosIn("## Files, beside DuckDB\n\n| work | time | ratio |\n|---|---|---|\n| `count` | 1 s | **0.5** |\n| other | 2 s | 3 |\n")
	if want := []ratio{{"DuckDB: count", 0.5}}; !slices.Equal(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
	if err := draw(got, filepath.Join(t.TempDir(), "chart.svg")); err != nil {
		t.Error(err)
	}
}
