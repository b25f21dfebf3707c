package testenv

import (
	"os"
	"path/filepath"
	"testing"
)

// outcome records the first way in which a test would have ended.
type outcome struct {
	testing.TB
	ended string
}

func (o *outcome) Fatalf(string, ...any) { o.end("failed") }
func (o *outcome) Skipf(string, ...any)  { o.end("skipped") }

func (o *outcome) end(how string) {
	if o.ended == "" {
		o.ended = how
	}
}

func TestOnlyAWhollyAbsentDataFolderSkipsInCI(t *testing.T) {
	defer func(was string) { root = was }(root)
	home := t.TempDir()
	root = filepath.Join(home, "clone")
	check := func(ci, want string) {
		t.Helper()
		t.Setenv("CI", ci)
		o := &outcome{TB: t}
		Data(o, "rows.csv")
		if o.ended != want {
			t.Errorf("with CI=%s the test %q, want %q", ci, o.ended, want)
		}
	}
	check("true", "skipped")
	if err := os.MkdirAll(filepath.Join(home, "shared", "data"), 0o755); err != nil {
		t.Fatal(err)
	}
	check("true", "failed")
	check("", "skipped")
}
