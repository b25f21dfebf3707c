package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestRewritesEveryPartOfThePage(t *testing.T) {
	original, err := os.ReadFile("../../docs/methods.md")
	if err != nil {
		t.Fatal(err)
	}
	folder := t.TempDir()
	path := filepath.Join(folder, "methods.md")
	stale := regexp.MustCompile(`(?s)(<!-- (?:machine|methods|paper|compound) -->).*?<!-- end -->`).ReplaceAll(original, []byte("${1}STALE<!-- end -->"))
	if err := os.WriteFile(path, stale, 0o666); err != nil {
		t.Fatal(err)
	}
	p, err := measure(scale{rows: 50_000, trials: 1, rounds: 1})
	if err == nil {
		err = p.write(folder)
	}
	if err != nil {
		t.Fatal(err)
	}
	written, err := os.ReadFile(path)
	if err != nil || regexp.MustCompile(`STALE|NaN|Inf`).Match(written) || strings.Count(string(written), "\n") != strings.Count(string(original), "\n") {
		t.Errorf("error %v, page:\n%s", err, written)
	}
	pictures := regexp.MustCompile(`methods-\w+\.svg`).FindAllString(string(written), -1)
	for _, name := range pictures {
		if picture, err := os.ReadFile(filepath.Join(folder, name)); err != nil || !strings.Contains(string(picture), "<path") {
			t.Errorf("%s was not drawn: %v", name, err)
		}
	}
	if len(pictures) != len(p.figures) {
		t.Errorf("the page shows %d of %d figures", len(pictures), len(p.figures))
	}
}

func TestRatioRowNamesAMiss(t *testing.T) {
	for most, want := range map[float64]string{1.5: "1.5: MISSED", 3: "3: met"} {
		if row := ratioRow("", "", []float64{2, 4, 50}, []float64{1, 2, 5}, most); row[4] != "2.00" || row[6] != want {
			t.Errorf("got %v, want a ratio of 2 and %q", row, want)
		}
	}
}
