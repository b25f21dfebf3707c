package plot

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/lastseen-sql/lastseen/sketch"
)

func saved(t *testing.T, name string, chart Chart) []byte {
	path := filepath.Join(t.TempDir(), name)
	if err := chart.Save(path); err != nil {
		t.Fatal(err)
	}
	picture, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return picture
}

var week = []Point{{}, {Seconds: 7 * 86400, Estimate: sketch.Estimate{Count: 12000, Lower: 9000, Upper: 15000}}}

func TestUsersTextStaysTextInSVG(t *testing.T) {
	chart := Chart{Item: "a&b", By: "<g>", Newest: "now", Curves: []Curve{{"</text><script>x</script>", week}, {"\x1b\x00\xff\uffff", week}}}
	var svg struct {
		Texts []string `xml:"g>text"`
	}
	picture := saved(t, "a.svg", chart)
	err := xml.Unmarshal(picture, &svg)
	if err != nil || bytes.Contains(picture, []byte("<script")) {
		t.Fatalf("markup got through: %v", err)
	}
	for _, want := range []string{"Distinct a&b by <g>", "</text><script>x</script>", `\x1b\x00\xff\uffff`, "window length in days, back from now", "14,000", "7"} {
		if !slices.Contains(svg.Texts, want) {
			t.Errorf("%q is not among %q", want, svg.Texts)
		}
	}
}

func TestPNGHasALineAndABand(t *testing.T) {
	picture, err := png.Decode(bytes.NewReader(saved(t, "a.PNG", Chart{Item: "x", Curves: []Curve{{Points: week}}})))
	if err != nil {
		t.Fatal(err)
	}
	line, band := 0, 0
	for y := range picture.Bounds().Dy() {
		r, _, b, _ := picture.At(picture.Bounds().Dx()*9/10, y).RGBA()
		if r < 0x2000 && b > 0x8000 {
			line++
		} else if b > r+0x1000 {
			band++
		}
	}
	if line == 0 || band < 20*line {
		t.Errorf("a column has %d pixels of line and %d of band", line, band)
	}
}
