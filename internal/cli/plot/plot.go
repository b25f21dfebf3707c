// Package plot draws distinct items against the length of the window.
package plot

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/lastseen-sql/lastseen/internal/cli/output"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Chart is one picture. Its texts may hold anything.
type Chart struct {
	Item, By string
	// Newest is where every window ends.
	Newest string
	// Counters is set if the times are plain numbers, which have no hours or days.
	Counters bool
	// Curves are listed in the legend in this order; at most MaxCurves.
	Curves []Curve
}

// Curve is one group.
type Curve struct {
	Name   string
	Points []Point
}

// Point is the count for a window of some length.
type Point struct {
	Seconds float64
	sketch.Estimate
}

// The palette of Okabe and Ito, which colour-blind readers can tell apart, with
// grey for its pale yellow.
var colours = [...]color.NRGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
	{230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255}, {140, 140, 140, 255},
}

var dashes = [...][]vg.Length{nil, {6, 3}, {1.5, 2.5}}

// MaxCurves is how many lines can be told apart.
const MaxCurves = len(colours) * len(dashes)

const (
	width, height = 640, 380
	margin        = 12
)

// CheckPath reports whether Save could write such a file.
func CheckPath(path string) error {
	extension := strings.ToLower(filepath.Ext(path))
	if extension != ".svg" && extension != ".png" {
		return fmt.Errorf("%q must end in .svg or .png", path)
	}
	info, err := os.Stat(filepath.Dir(path))
	if err != nil || !info.IsDir() {
		return fmt.Errorf("there is no folder %s", filepath.Dir(path))
	}
	return nil
}

// Save writes SVG or PNG, as the path's extension says.
func (c Chart) Save(path string) error {
	var canvas vg.CanvasWriterTo = vgsvg.New(width, height)
	if strings.EqualFold(filepath.Ext(path), ".png") {
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(144))}
	}
	if err := c.draw(draw.New(canvas)); err != nil {
		return err
	}
	var file bytes.Buffer
	if _, err := canvas.WriteTo(&file); err != nil {
		return err
	}
	// Without a fallback, a browser that lacks the font would choose one with serifs.
	picture := file.Bytes()
	if _, isSVG := canvas.(*vgsvg.Canvas); isSVG {
		picture = bytes.ReplaceAll(picture, []byte(`"font-family:Liberation Sans;`), []byte(`"font-family:Liberation Sans,Arial,sans-serif;`))
	}
	return os.WriteFile(path, picture, 0o666)
}

func (c Chart) draw(canvas draw.Canvas) error {
	p := plot.New()
	p.Title.Text = "Distinct " + label(c.Item)
	if c.By != "" {
		p.Title.Text += " by " + label(c.By)
	}
	unit, unitName := c.lengthUnit()
	p.X.Label.Text = fmt.Sprintf("window length%s, back from %s", unitName, c.Newest)
	p.Y.Label.Text = "distinct items, with bounds"
	p.X.Tick.Marker, p.Y.Tick.Marker = roundTicks{}, roundTicks{whole: true}
	p.Title.Padding, p.X.Label.Padding, p.Y.Label.Padding, p.X.Padding, p.Y.Padding = 10, 6, 8, 0, 0
	p.Title.TextStyle.Font = sans(14)
	p.X.Label.TextStyle.Font, p.Y.Label.TextStyle.Font = sans(11), sans(11)
	p.X.Tick.Label.Font, p.Y.Tick.Label.Font = sans(10), sans(10)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 228}, color.Gray{Y: 228}
	p.Add(grid)

	legend := plot.NewLegend()
	legend.Top, legend.Left, legend.Padding, legend.TextStyle.Font = true, true, 2, sans(10)
	var legendWidth vg.Length
	for i, curve := range c.Curves {
		band, line, err := curve.shapes(unit, i)
		if err != nil {
			return err
		}
		p.Add(band, line)
		if c.By != "" {
			legend.Add(label(curve.Name), line)
			legendWidth = max(legendWidth, legend.TextStyle.Width(label(curve.Name))+legend.ThumbnailWidth+2*margin)
		}
	}
	p.X.Min, p.Y.Min, p.Y.Max = 0, 0, max(p.Y.Max*1.04, 1)

	// The legend stands beside the lines, where it can hide none of them.
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Path())
	p.Draw(draw.Crop(canvas, margin, -margin-legendWidth, margin, -margin))
	legend.Draw(draw.Crop(canvas, width-legendWidth, 0, 0, -3*margin))
	return nil
}

func (c Curve) shapes(unit float64, index int) (*plotter.Polygon, *plotter.Line, error) {
	var counts, outline plotter.XYs
	for _, point := range c.Points {
		counts = append(counts, plotter.XY{X: point.Seconds / unit, Y: float64(point.Count)})
		outline = append(outline, plotter.XY{X: point.Seconds / unit, Y: float64(point.Upper)})
	}
	for _, point := range slices.Backward(c.Points) {
		outline = append(outline, plotter.XY{X: point.Seconds / unit, Y: float64(point.Lower)})
	}
	band, err := plotter.NewPolygon(outline)
	if err != nil {
		return nil, nil, err
	}
	line, err := plotter.NewLine(counts)
	if err != nil {
		return nil, nil, err
	}
	colour := colours[index%len(colours)]
	line.Color, line.Width, line.Dashes = colour, 1.3, dashes[index/len(colours)%len(dashes)]
	colour.A = 60
	band.Color, band.Width = colour, 0
	return band, line, nil
}

// lengthUnit picks the largest unit of which the longest window has a few.
func (c Chart) lengthUnit() (seconds float64, name string) {
	longest := 0.0
	for _, curve := range c.Curves {
		longest = max(longest, curve.Points[len(curve.Points)-1].Seconds)
	}
	const minute, hour, day, year = 60, 3600, 86400, 365.25 * 86400
	switch {
	case c.Counters:
		return 1, ""
	case longest >= 3*year:
		return year, " in years"
	case longest >= 3*day:
		return day, " in days"
	case longest >= 3*hour:
		return hour, " in hours"
	case longest >= 3*minute:
		return minute, " in minutes"
	}
	return 1, " in seconds"
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// label shortens users' text and spells out what XML cannot hold. The SVG
// canvas escapes the markup.
func label(text string) string {
	text = strings.NewReplacer("\ufffe", `\ufffe`, "\uffff", `\uffff`).Replace(output.Printable(text))
	return runewidth.Truncate(text, 32, "…")
}

// roundTicks marks multiples of 1, 2 or 5 times a power of ten, from zero.
type roundTicks struct{ whole bool }

func (r roundTicks) Ticks(_, top float64) []plot.Tick {
	const most = 8
	power := math.Pow(10, math.Floor(math.Log10(top/most)))
	step := 10 * power
	for _, factor := range []float64{5, 2, 1} {
		if top/(factor*power) <= most {
			step = factor * power
		}
	}
	if r.whole {
		step = max(step, 1)
	}
	decimals := max(0, -int(math.Floor(math.Log10(step))))
	var ticks []plot.Tick
	for i := 0.0; i*step <= top; i++ {
		text := strconv.FormatFloat(i*step, 'f', decimals, 64)
		for at := len(text) - 3; at > 0 && decimals == 0; at -= 3 {
			text = text[:at] + "," + text[at:]
		}
		ticks = append(ticks, plot.Tick{Value: i * step, Label: text})
	}
	return ticks
}
