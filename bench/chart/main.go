// Command chart draws the ratios in the tables of docs/benchmarks.md, so that the
// page is the one place that holds them.
//
//	go -C bench run ./chart
package main

import (
	"errors"
	"image/color"
	"log"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
)

func main() {
	page, err := os.ReadFile("../docs/benchmarks.md")
	if err == nil {
		err = draw(ratiosIn(string(page)), "../docs/benchmarks.svg")
	}
	if err != nil {
		log.Fatal(err)
	}
}

type ratio struct {
	label string
	value float64
}

// A row is drawn if its last cell is a number in bold.
var (
	heading = regexp.MustCompile(`^## .*, beside (.*)`)
	row     = regexp.MustCompile(`^\| ([^|]*) \|.*\*\*([\d.]+)\*\* \|$`)
)

func ratiosIn(page string) (ratios []ratio) {
	peer := ""
	for line := range strings.SplitSeq(strings.ReplaceAll(page, "`", ""), "\n") {
		if match := heading.FindStringSubmatch(line); match != nil {
			peer = match[1]
		}
		if match := row.FindStringSubmatch(line); match != nil {
			value, _ := strconv.ParseFloat(match[2], 64)
			ratios = append(ratios, ratio{peer + ": " + match[1], value})
		}
	}
	return ratios
}

var faster, slower = color.RGBA{0, 114, 178, 255}, color.RGBA{213, 94, 0, 255}

// draw gives each ratio a bar from 1, on a log scale.
func draw(ratios []ratio, file string) error {
	if len(ratios) == 0 {
		return errors.New("the page has no ratios in bold")
	}
	plot.DefaultFont = font.Font{Typeface: "Liberation", Variant: "Sans"}
	p := plot.New()
	p.X.Label.Text = "our time over the peer's"
	var ticks plot.ConstantTicks
	for _, value := range []float64{0.25, 0.5, 1, 2, 4} {
		ticks = append(ticks, plot.Tick{Value: math.Log2(value), Label: strconv.FormatFloat(value, 'f', -1, 64)})
	}
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = nil, color.Gray{Y: 220}
	p.Add(grid)
	slices.Reverse(ratios)
	var labels []string
	for i, r := range ratios {
		bar, err := plotter.NewBarChart(plotter.Values{math.Log2(r.value)}, 9)
		if err != nil {
			return err
		}
		bar.Horizontal, bar.XMin, bar.Color, bar.LineStyle.Width = true, float64(i), faster, 0
		if r.value > 1 {
			bar.Color = slower
		}
		p.Add(bar)
		labels = append(labels, r.label)
	}
	p.NominalY(labels...)
	p.X.Tick.Marker, p.X.Max = ticks, max(p.X.Max, 1.1)
	p.X.Min-- // room for the labels, in a viewer that draws them with a wider font
	return p.Save(560, vg.Length(50+15*len(ratios)), file)
}
