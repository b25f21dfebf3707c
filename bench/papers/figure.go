package main

import (
	"bytes"
	"image/color"
	"math"
	"regexp"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// figure is a grid of panels that have the same lines, under one legend.
type figure struct {
	name    string
	columns int
	panels  []panel
}

type panel struct {
	x, y       string
	logX, logY bool
	fromZero   bool // for a line that is level but for noise
	lines      []line
}

type line struct {
	name   string
	points plotter.XYs
}

func (p *panel) add(name string, x, y float64) {
	i := slices.IndexFunc(p.lines, func(l line) bool { return l.name == name })
	if i < 0 {
		i, p.lines = len(p.lines), append(p.lines, line{name: name})
	}
	if p.logY {
		y = max(y, 1e-6) // a coarse clock can read zero
	}
	p.lines[i].points = append(p.lines[i].points, plotter.XY{X: x, Y: y})
}

// Lines differ in both colour and dashes, for readers who cannot tell one of them.
var styles = []draw.LineStyle{
	{Color: color.RGBA{0, 114, 178, 255}, Width: 1.8},
	{Color: color.RGBA{213, 94, 0, 255}, Width: 1.8, Dashes: []vg.Length{7, 2}},
	{Color: color.RGBA{0, 158, 115, 255}, Width: 1.8, Dashes: []vg.Length{2, 2}},
	{Color: color.RGBA{204, 121, 167, 255}, Width: 1.8, Dashes: []vg.Length{7, 2, 2, 2}},
	{Color: color.Gray{Y: 110}, Width: 1},
}

var lettering = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 10}

var fontStyle = regexp.MustCompile(`font-family:[^"]*font-size:`)

func (f figure) svg() ([]byte, error) {
	const width, rowHeight, legendHeight, gap = 640, 190, 28, 12
	grid := make([][]*plot.Plot, len(f.panels)/f.columns)
	for i, panel := range f.panels {
		p, err := panel.plot()
		if err != nil {
			return nil, err
		}
		grid[i/f.columns] = append(grid[i/f.columns], p)
	}
	height := vg.Length(len(grid)*rowHeight + legendHeight)
	picture := vgsvg.New(width, height)
	canvas := draw.New(picture)
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Path())
	tiles := draw.Tiles{Rows: len(grid), Cols: f.columns, PadX: gap, PadY: gap, PadLeft: gap, PadRight: gap, PadBottom: gap, PadTop: legendHeight}
	for row, places := range plot.Align(grid, tiles, canvas) {
		for column, place := range places {
			grid[row][column].Draw(place)
		}
	}
	for i, l := range f.panels[0].lines {
		x, y := vg.Length(60+90*i), height-legendHeight/2
		canvas.StrokeLine2(styles[i], x, y, x+28, y)
		canvas.FillText(grid[0][0].X.Label.TextStyle, vg.Point{X: x + 52, Y: y - 4}, l.name)
	}
	var file bytes.Buffer
	_, err := picture.WriteTo(&file)
	// The fallback keeps a browser that lacks the font from choosing one with serifs.
	return fontStyle.ReplaceAll(file.Bytes(), []byte("font-family:Liberation Sans,Arial,sans-serif;font-size:")), err
}

func (p panel) plot() (*plot.Plot, error) {
	chart := plot.New()
	chart.X.Label.Text, chart.Title.Text = p.x, p.y
	chart.Title.TextStyle.Font, chart.Title.Padding = lettering, 4
	rules := plotter.NewGrid()
	rules.Vertical.Color, rules.Horizontal.Color = nil, color.Gray{Y: 225}
	chart.Add(rules)
	for i, l := range p.lines {
		drawn, err := plotter.NewLine(l.points)
		if err != nil {
			return nil, err
		}
		drawn.LineStyle = styles[i]
		chart.Add(drawn)
	}
	if p.fromZero {
		chart.Y.Min = 0
	}
	for axis, logarithmic := range map[*plot.Axis]bool{&chart.X: p.logX, &chart.Y: p.logY} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Label.Padding = lettering, lettering, 4
		if logarithmic {
			axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(powersOfTen)
			axis.Min = math.Pow(10, math.Floor(math.Log10(axis.Min)))
			axis.Max = max(math.Pow(10, math.Ceil(math.Log10(axis.Max))), 10*axis.Min)
		}
	}
	return chart, nil
}

func powersOfTen(low, high float64) (ticks []plot.Tick) {
	for power := int(math.Round(math.Log10(low))); power <= int(math.Round(math.Log10(high))); power++ {
		ticks = append(ticks, plot.Tick{Value: math.Pow10(power), Label: strconv.FormatFloat(math.Pow10(power), 'f', -1, 64)})
	}
	return ticks
}
