package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lastseen-sql/lastseen/internal/cli/output"
	"github.com/lastseen-sql/lastseen/internal/reader"
	"github.com/lastseen-sql/lastseen/internal/spec"
	"github.com/lastseen-sql/lastseen/sketch"
)

// These stop --by on a column of ids or of free text before it takes all memory.
const (
	maxGroups        = 1_000_000
	maxGroupKeyBytes = 128 << 20
)

// groupCounts keeps a sketch for each group.
type groupCounts struct {
	settings                 spec.Spec
	sketches                 map[string]sketch.Window
	groupsLeft, keyBytesLeft int
	rows                     int64
	oldest, newest           int64
	// lastKey's sketch is at hand, which spares a look-up without --by or on sorted input.
	lastKey []byte
	last    sketch.Window
}

func newGroupCounts(settings spec.Spec) *groupCounts {
	return &groupCounts{
		settings: settings, sketches: map[string]sketch.Window{},
		groupsLeft: maxGroups, keyBytesLeft: maxGroupKeyBytes, oldest: math.MaxInt64, newest: math.MinInt64,
	}
}

func (g *groupCounts) add(event *reader.Event) (err error) {
	if g.last == nil || string(event.Group) != string(g.lastKey) {
		if g.last = g.sketches[string(event.Group)]; g.last == nil {
			if g.last, err = g.start(string(event.Group)); err != nil {
				return err
			}
		}
		g.lastKey = append(g.lastKey[:0], event.Group...)
	}
	g.last.Add(event.Hash, event.Time)
	g.oldest, g.newest = min(g.oldest, event.Time), max(g.newest, event.Time)
	if g.rows++; g.rows%4096 == 0 && g.last.Size() > sketch.MaxSize {
		return fmt.Errorf("%w: use another method, or a horizon, in --options", sketch.ErrTooLarge)
	}
	return nil
}

func (g *groupCounts) start(key string) (sketch.Window, error) {
	g.groupsLeft, g.keyBytesLeft = g.groupsLeft-1, g.keyBytesLeft-len(key)
	if g.groupsLeft < 0 || g.keyBytesLeft < 0 {
		return nil, fmt.Errorf("--by makes more groups than the limit of %d, or of %d MiB of names; group by a column with fewer values", maxGroups, maxGroupKeyBytes>>20)
	}
	empty, err := g.settings.New()
	if err != nil {
		return nil, err
	}
	g.sketches[key] = empty.(sketch.Window)
	return g.sketches[key], nil
}

type group struct {
	values []groupValue
	sketch sketch.Window
}

// A groupValue is a number if all of its column's values are, as with sql --table.
type groupValue struct {
	text     string
	number   int64
	isNumber bool
}

// sorted returns the groups in SQL's order. As in SQL, no rows without --by are
// still one group.
func (g *groupCounts) sorted(grouped bool) ([]group, error) {
	if !grouped && len(g.sketches) == 0 {
		if _, err := g.start(""); err != nil {
			return nil, err
		}
	}
	groups := make([]group, 0, len(g.sketches))
	hasText := map[int]bool{}
	for key, window := range g.sketches {
		texts := reader.GroupValues(key)
		values := make([]groupValue, len(texts))
		for column, text := range texts {
			number, err := strconv.ParseInt(text, 10, 64)
			values[column] = groupValue{text: text, number: number}
			if text != "" && (err != nil || strconv.FormatInt(number, 10) != text) {
				hasText[column] = true
			}
		}
		groups = append(groups, group{values, window})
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
	return groups, nil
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
func (g group) earliest(oldest int64) int64 {
	var forgotten *sketch.ForgottenError
	if g.sketch.Params().Horizon != 0 {
		if _, err := g.sketch.Count(oldest); errors.As(err, &forgotten) {
			return forgotten.Earliest
		}
	}
	return oldest
}
