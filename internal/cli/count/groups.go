package count

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lastseen-sql/lastseen/internal/cli/output"
	"github.com/lastseen-sql/lastseen/internal/reader"
	"github.com/lastseen-sql/lastseen/sketch"
)

// These stop --by on a column of ids or of free text before it takes all memory.
const (
	maxGroups        = 1_000_000
	maxGroupKeyBytes = 128 << 20
)

type group struct {
	values  []groupValue
	answers []answer
	sketch  sketch.Window // kept only for a plot
}

type answer struct {
	since int64
	sketch.Estimate
}

// A groupValue is a number if all of its column's values are, as with sql --table.
type groupValue struct {
	text     string
	number   int64
	isNumber bool
}

// answer counts each group's windows. As in SQL, no rows without --by are still one group.
func (c *Counts) answer(ctx context.Context, starts []int64) ([]group, error) {
	var groups []group
	keyBytes := 0
	add := func(key string, window sketch.Window) error {
		keyBytes += len(key)
		if len(groups) == maxGroups || keyBytes > maxGroupKeyBytes {
			return fmt.Errorf("--by makes more groups than the limit of %d, or of %d MiB of names; group by a column with fewer values", maxGroups, maxGroupKeyBytes>>20)
		}
		g, err := c.newGroup(key, window, starts)
		groups = append(groups, g)
		return err
	}
	err := c.table.Each(ctx, add)
	if err == nil && len(groups) == 0 && len(c.Columns.By) == 0 {
		err = add("", c.empty)
	}
	sortGroups(groups)
	return groups, err
}

func (c *Counts) newGroup(key string, window sketch.Window, starts []int64) (group, error) {
	var g group
	for _, text := range reader.GroupValues(key) {
		g.values = append(g.values, groupValue{text: text})
	}
	if c.PlotPath != "" {
		g.sketch = window
	}
	for _, since := range starts {
		estimate, err := window.Count(since)
		if err != nil {
			return g, err
		}
		if since == sketch.AllTime && c.report.Rows > 0 {
			since = earliest(window, c.oldest)
		}
		g.answers = append(g.answers, answer{since, estimate})
	}
	return g, nil
}

// sortGroups types the values and puts the groups in SQL's order.
func sortGroups(groups []group) {
	hasText := map[int]bool{}
	for _, each := range groups {
		for column, value := range each.values {
			number, err := strconv.ParseInt(value.text, 10, 64)
			each.values[column].number = number
			if value.text != "" && (err != nil || strconv.FormatInt(number, 10) != value.text) {
				hasText[column] = true
			}
		}
	}
	for _, each := range groups {
		for column, value := range each.values {
			each.values[column].isNumber = value.text != "" && !hasText[column]
		}
	}
	slices.SortFunc(groups, func(a, b group) int {
		return slices.CompareFunc(a.values, b.values, func(a, b groupValue) int {
			if a.isNumber && b.isNumber {
				return cmp.Compare(a.number, b.number)
			}
			return strings.Compare(a.text, b.text)
		})
	})
}

func (g group) appendCells(row []output.Value) []output.Value {
	for _, value := range g.values {
		switch {
		case value.text == "":
			row = append(row, output.Null())
		case value.isNumber:
			row = append(row, output.Int(value.number))
		default:
			row = append(row, output.Text(value.text))
		}
	}
	return row
}

// earliest is the input's oldest time, unless a horizon has dropped that.
func earliest(window sketch.Window, oldest int64) int64 {
	var forgotten *sketch.ForgottenError
	if window.Params().Horizon != 0 {
		_, err := window.Count(oldest)
		if errors.As(err, &forgotten) {
			return forgotten.Earliest
		}
	}
	return oldest
}
