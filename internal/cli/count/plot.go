package count

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lastseen-sql/lastseen/internal/cli/plot"
	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/sketch"
)

const plotSteps = 120

func (c *Counts) plot(groups []group) error {
	if c.report.Rows == 0 {
		return errors.New("--plot: there are no rows to draw")
	}
	totals := make(map[sketch.Window]int64, len(groups))
	for _, g := range groups {
		total, err := g.sketch.Count(sketch.AllTime)
		if err != nil {
			return err
		}
		totals[g.sketch] = total.Count
	}
	slices.SortStableFunc(groups, func(a, b group) int { return cmp.Compare(totals[b.sketch], totals[a.sketch]) })
	if len(groups) > plot.MaxCurves {
		c.Notify("the plot shows the %d largest of %d groups", plot.MaxCurves, len(groups))
		groups = groups[:plot.MaxCurves]
	}

	chart := plot.Chart{Item: c.Columns.Item, By: strings.Join(c.Columns.By, ", "), Counters: c.report.Counters}
	chart.Newest = clock.FormatSQL(c.newest) + " UTC"
	if c.report.Counters {
		chart.Newest, _ = clock.FormatIn(c.newest, sketch.UnitCounter)
	}
	for _, g := range groups {
		curve, err := g.curve(c.oldest, c.newest)
		if err != nil {
			return err
		}
		chart.Curves = append(chart.Curves, curve)
	}
	if err := chart.Save(c.PlotPath); err != nil {
		return fmt.Errorf("--plot: %w", err)
	}
	return nil
}

func (g group) curve(oldest, newest int64) (plot.Curve, error) {
	var names []string
	for _, value := range g.values {
		names = append(names, cmp.Or(value.text, "(empty)"))
	}
	curve := plot.Curve{Name: strings.Join(names, ", ")}
	// Input with one instant is drawn as a level line.
	span := max(newest-earliest(g.sketch, oldest), 0)
	if oldest == newest {
		span = clock.Second
	}
	for step := range plotSteps + 1 {
		// The steps are closest where the curve bends most.
		share := float64(step*step) / (plotSteps * plotSteps)
		length := min(int64(share*float64(span)), span)
		estimate, err := g.sketch.Count(max(newest-length, earliest(g.sketch, oldest)))
		if err != nil {
			return curve, err
		}
		curve.Points = append(curve.Points, plot.Point{Seconds: float64(length) / clock.Second, Estimate: estimate})
	}
	return curve, nil
}
