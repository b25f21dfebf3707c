package clock

import (
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// time.ParseDuration has no days or weeks, which are what windows are given in.
var durationUnits = []struct {
	name   string
	length time.Duration
}{
	{"d", 24 * time.Hour}, {"h", time.Hour}, {"m", time.Minute}, {"s", time.Second}, {"ms", time.Millisecond},
	{"us", time.Microsecond}, {"w", 7 * 24 * time.Hour}, {"min", time.Minute}, {"µs", time.Microsecond},
}

var durationPart = regexp.MustCompile(`^(\d{1,20}(?:\.\d{1,20})?) ?([a-zµHDWS]+) ?`)

// ParseDuration reads a positive whole number of microseconds, such as "90d",
// "1.5h" or "1h30m". A day is 24 hours.
func ParseDuration(text string) (time.Duration, error) {
	bad := func(why string) (time.Duration, error) { return 0, fmt.Errorf("%q %s", text, why) }
	total := new(big.Rat)
	for rest, first := strings.TrimSpace(text), true; rest != "" || first; first = false {
		part := durationPart.FindStringSubmatch(rest)
		if part == nil || unitLength(part[2]) == 0 {
			return bad("is not a duration: use a number and us, ms, s, m, h, d or w, such as 90d")
		}
		amount, _ := new(big.Rat).SetString(part[1])
		total.Add(total, amount.Mul(amount, big.NewRat(unitLength(part[2]).Microseconds(), 1)))
		rest = rest[len(part[0]):]
	}
	switch {
	case total.Cmp(big.NewRat(math.MaxInt64/int64(time.Microsecond), 1)) > 0:
		return bad("is too long: use at most 292 years")
	case total.Sign() == 0 || !total.IsInt():
		return bad("is not a positive whole number of microseconds")
	}
	return time.Duration(total.Num().Int64()) * time.Microsecond, nil
}

func unitLength(name string) time.Duration {
	for _, unit := range durationUnits {
		if strings.EqualFold(unit.name, name) {
			return unit.length
		}
	}
	return 0
}

// FormatDuration writes a duration in the largest unit, up to days, that divides it.
func FormatDuration(d time.Duration) string {
	for _, unit := range durationUnits {
		if d%unit.length == 0 {
			return strconv.FormatInt(int64(d/unit.length), 10) + unit.name
		}
	}
	return d.String()
}
