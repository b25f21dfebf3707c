package plot

import (
	"fmt"

	"gonum.org/v1/plot/vg/draw"
)

// Chart draws distinct items against the length of the window.
type Chart struct {
	Title
	// End is where every window ends.
	End string
	// Counters is set if the times are plain numbers, which have no hours or days.
	Counters bool
	// Curves are listed in the legend in this order; at most MaxCurves.
	Curves []Curve
}

// Save writes SVG or PNG, as the path's extension says.
func (c Chart) Save(path string) error { return save(path, width, height, c.draw) }

func (c Chart) draw(page draw.Canvas) error {
	unit, unitName := c.lengthUnit()
	p, err := newPanel(c.Curves, unit, groupRatio)
	if err != nil {
		return err
	}
	p.Title.Text = c.text()
	p.X.Label.Text = fmt.Sprintf("window length%s, back from %s", unitName, c.End)
	p.X.Min, p.X.Tick.Marker = 0, roundTicks{most: 8}
	if p.isLog {
		// Every curve rises from nothing, and its start would take most of the height.
		least, _ := peaks(c.Curves)
		p.Y.Min = logFloor(least / 10)
	}
	p.drawAlone(page, c.By != "")
	return nil
}

// lengthUnit picks the largest unit of which the longest window has a few.
func (c Chart) lengthUnit() (seconds float64, name string) {
	longest := 0.0
	for _, curve := range c.Curves {
		longest = max(longest, curve.Points[len(curve.Points)-1].Seconds)
	}
	const minute, hour = 60, 3600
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
