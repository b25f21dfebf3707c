package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
	"testing/fstest"
)

func TestNoticesAreThoseOfTheLinkedModules(t *testing.T) {
	project := fstest.MapFS{}
	for name, text := range map[string]string{
		"go.mod": "module program\ngo 1.21\nrequire (\nx.test/used v1.2.3\nx.test/unused v1.0.0\n)\n" +
			"replace x.test/used => ./used\nreplace x.test/unused => ./unused\n",
		"main.go":                   "package main\nimport _ \"x.test/used\"\nfunc main() {}\n",
		"used/go.mod":               "module x.test/used\n",
		"used/notice.go":            "package used // unwanted\n",
		"used/LICENSE.md":           "the terms",
		"used/NOTICE":               "the credits",
		"used/licenses/other.txt":   "the second choice",
		"used/borrowed/LICENSE.txt": "the lender's terms",
		"used/testdata/COPYING":     "unwanted",
		"unused/go.mod":             "module x.test/unused\n",
		"unused/LICENSE":            "unwanted",
	} {
		project[name] = &fstest.MapFile{Data: []byte(text)}
	}
	t.Chdir(t.TempDir())
	if err := os.CopyFS(".", project); err != nil {
		t.Fatal(err)
	}
	if output, err := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", "built").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}

	text, err := notices("built", "built")
	if err != nil {
		t.Fatal(err)
	}
	for piece, want := range map[string]int{
		"The Go Authors": 1, "x.test/used@v1.2.3: LICENSE.md\n\nthe terms\n": 1,
		"the credits": 1, "the second choice": 1, "the lender's terms": 1, "unwanted": 0,
	} {
		if got := strings.Count(string(text), piece); got != want {
			t.Errorf("%q stands %d times in:\n%s", piece, got, text)
		}
	}

	if err := os.Remove("used/LICENSE.md"); err != nil {
		t.Fatal(err)
	}
	if err := os.RemoveAll("used/licenses"); err != nil {
		t.Fatal(err)
	}
	_, err = notices("built")
	if err == nil || !strings.Contains(err.Error(), "x.test/used@v1.2.3 has no licence") {
		t.Errorf("without a licence: got %v", err)
	}
}
