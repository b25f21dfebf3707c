package sketchcodec_test

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

func formatPage(t *testing.T) string {
	page, err := os.ReadFile("FORMAT.md")
	if err != nil {
		t.Fatal(err)
	}
	return string(page)
}

func TestWorkedExample(t *testing.T) {
	_, block, _ := strings.Cut(formatPage(t), "### A worked example")
	block, _, _ = strings.Cut(block, "\n```\n")
	digits := strings.Join(regexp.MustCompile(`(?m)^([0-9a-f]{2} )+`).FindAllString(block, -1), "")
	blob, err := hex.DecodeString(strings.ReplaceAll(digits, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	want := pcsaOf(t, sketch.Params{Eps: 0.5, Exact: 1, Unit: sketch.UnitSeconds}, 0, 0)
	for i, seconds := range []int64{10, 20, 40, 70} {
		want.Add(sketch.HashInt(int64(i+1)), seconds*1e6)
	}
	if built := mustEncode(t, want); !bytes.Equal(built, blob) {
		t.Errorf("the page has % x\nthe code gives % x", blob, built)
	}
	s, err := sketchcodec.Decode(blob)
	if err != nil {
		t.Fatal(err)
	}
	if e, err := s.(sketch.Window).Count(0); err != nil || e != (sketch.Estimate{Count: 4, Lower: 3, Upper: 6}) {
		t.Errorf("got %+v, %v", e, err)
	}
}

// The golden blobs pin the version and the codes, and the page must list them.
func TestPageListsEveryCode(t *testing.T) {
	page := formatPage(t)
	for name, blob := range goldenBlobs(t) {
		s, err := sketchcodec.Decode(blob)
		if err != nil {
			t.Fatal(err)
		}
		if row := fmt.Sprintf("| `%02x` | %s | [`%s`]", blob[5], s.Kind(), s.Method()); blob[4] != 1 || !strings.Contains(page, row) {
			t.Errorf("%s has version %d, and needs the row %s", name, blob[4], row)
		}
	}
}
