package clock

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lastseen-sql/lastseen/sketch"
)

var unitNames = []string{
	sketch.UnitSeconds: "s", sketch.UnitMillis: "ms", sketch.UnitMicros: "us", sketch.UnitNanos: "ns", sketch.UnitJulian: "julian",
}

// ParseUnit reads the value of the unit option.
func ParseUnit(name string) (sketch.Unit, error) {
	if i := slices.Index(unitNames, strings.ToLower(name)); i > 0 {
		return sketch.Unit(i), nil
	}
	return 0, fmt.Errorf("%q is not a unit: use s, ms, us, ns or julian", name)
}

// UnitName is what ParseUnit reads, or "" for numbers read by their size.
func UnitName(unit sketch.Unit) string {
	if int(unit) < len(unitNames) {
		return unitNames[unit]
	}
	return ""
}

// FormatIn writes a time so that FromText reads it back: as a number for a
// sketch of plain counters, and otherwise as Format does.
func FormatIn(micros int64, unit sketch.Unit) (text string, isNumber bool) {
	if unit != sketch.UnitCounter {
		return Format(micros), false
	}
	if seconds := float64(micros) / Second; seconds > -1e9 && seconds < 1e9 || micros%Second == 0 {
		return strconv.FormatFloat(seconds, 'f', -1, 64), true
	}
	return strconv.FormatInt(micros, 10), true // a float would lose the fraction
}
