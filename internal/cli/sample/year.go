package sample

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math/bits"
	"math/rand/v2"
	"time"
)

// The year is the story of a site that grows, is busy by day and on weekdays, has
// one launch and one outage, and keeps some of each day's newcomers. It is worked
// out in whole numbers, so that every processor writes the same file.
const (
	hoursInYear = 365 * 24
	launchDay   = 132 // 13 May
	outageDay   = 229 // 18 August
	christmas   = 357
	oldestAge   = 255 // the most days since a visitor first came
)

var yearStart = time.Date(2025, time.January, 1, 0, 0, 0, 0, time.UTC)

type country struct {
	code    string
	percent uint64
	offset  int // hours ahead of UTC
}

var countries = []country{{"US", 80, -6}, {"DE", 8, 1}, {"FR", 5, 1}, {"JP", 4, 9}, {"BR", 2, -3}, {"NZ", 1, 12}}

// wakefulness is how busy each local hour is, out of ten.
var wakefulness = [24]uint64{2, 1, 1, 1, 1, 1, 2, 4, 7, 9, 10, 10, 9, 10, 10, 9, 8, 7, 6, 6, 6, 5, 4, 3}

var browsers = []string{"Chrome", "Chrome", "Chrome", "Chrome", "Safari", "Safari", "Firefox", "Edge"}

// Year writes visits in 2025 as CSV, in time order.
func Year(ctx context.Context, w io.Writer, rows int64) error {
	var total uint64
	for hour := range hoursInYear {
		total += traffic(hour)
	}
	s := site{random: rand.NewPCG(2025, 1), cohort: 1 + uint64(rows)/500}
	out := bufio.NewWriterSize(w, 64<<10)
	_, err := out.WriteString("at,visitor,page,country,ip,browser\n")
	var passed, written uint64
	for hour := 0; hour < hoursInYear && err == nil; hour++ {
		passed += traffic(hour)
		high, low := bits.Mul64(uint64(rows), passed)
		due, _ := bits.Div64(high, low, total)
		err = s.writeHour(ctx, out, hour, due-written)
		written = due
	}
	if err != nil {
		return err
	}
	return out.Flush()
}

// traffic is an hour's share of the year's visits.
func traffic(hour int) uint64 {
	var awake uint64
	for _, c := range countries {
		awake += c.percent * c.activity(hour)
	}
	day := hour / 24
	size := uint64(200 + day)
	switch {
	case day == outageDay:
		size = 0
	case day >= launchDay && day < launchDay+10:
		size += 600 >> ((day - launchDay) / 2)
	case day >= christmas:
		size = size * 6 / 10
	}
	return awake * size
}

const mostActivity = 100

func (c country) activity(hour int) uint64 {
	local := yearStart.Add(time.Duration(hour+c.offset) * time.Hour)
	if local.Weekday() == time.Saturday || local.Weekday() == time.Sunday {
		return 6 * wakefulness[local.Hour()]
	}
	return 10 * wakefulness[local.Hour()]
}

type site struct {
	random *rand.PCG
	cohort uint64 // the most newcomers of one day
}

func (s *site) below(n uint64) uint64 { return s.random.Uint64() % n }

func (s *site) writeHour(ctx context.Context, out io.Writer, hour int, visits uint64) error {
	for i := range visits {
		if i%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		v := s.visitorAt(hour)
		second := (i*3600 + s.below(3600)) / visits
		at := yearStart.Add(time.Duration(hour)*time.Hour + time.Duration(second)*time.Second)
		address, browser := s.device(v)
		_, err := fmt.Fprintf(out, "%s,u%d,%s,%s,10.%d.%d.%d,%s\n", at.Format(time.RFC3339), v.number, s.page(v, hour/24),
			v.country.code, byte(address>>16), byte(address>>8), byte(address), browser)
		if err != nil {
			return err
		}
	}
	return nil
}

type visitor struct {
	number  uint64
	traits  uint64 // random bits that are the same at each visit
	age     uint64 // days since the first visit
	country country
}

// visitorAt draws visitors until one is awake.
func (s *site) visitorAt(hour int) visitor {
	for {
		age := s.below(1 + oldestAge>>s.below(9))
		// Fewer of a day's newcomers are left as it recedes, and the low numbers stay longest.
		left := 1 + s.cohort*6/(6+age)
		number := (uint64(hour/24)+oldestAge-age)*(s.cohort+1) + s.below(1+s.below(left))
		v := visitor{number: 1 + number, traits: rand.NewPCG(number, number).Uint64(), age: age}
		v.country = countryOf(v.traits % 100)
		if s.below(mostActivity) < v.country.activity(hour) {
			return v
		}
	}
}

func countryOf(percentile uint64) country {
	rest := countries
	for percentile >= rest[0].percent {
		percentile -= rest[0].percent
		rest = rest[1:]
	}
	return rest[0]
}

// device gives most visitors an address of their own, and puts the rest behind a
// few shared ones. One visit in five is from a second browser.
func (s *site) device(v visitor) (address uint64, browser string) {
	address = v.traits >> 8
	if v.traits>>32%4 == 0 {
		address %= s.cohort
	}
	choice := v.traits >> 40
	if s.below(5) == 0 {
		choice >>= 8
	}
	return address, browsers[choice%uint64(len(browsers))]
}

// page sends the regulars to /app, which so has the most visits but not the most visitors.
func (s *site) page(v visitor, day int) string {
	draw := s.below(100)
	switch {
	case v.age > 7 && draw < 85:
		return "/app"
	case day >= launchDay && day < launchDay+10 && draw < 50:
		return "/blog/launch"
	case draw < 35:
		return "/"
	case draw < 50:
		return "/pricing"
	case draw < 58 && v.age == 0:
		return "/signup"
	case draw < 80:
		return fmt.Sprintf("/docs/%d", 1+s.below(1+s.below(30)))
	}
	return fmt.Sprintf("/blog/%d", 1+uint64(day/7)-s.below(1+s.below(1+uint64(day/7))))
}
