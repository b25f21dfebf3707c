package clock_test

import (
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/testkit/pgtest"
)

// awkwardYears has changes of half an hour, at midnight, across midnight, and of a whole day.
var awkwardYears = map[string]int{
	"Europe/Paris": 2026, "Australia/Lord_Howe": 2026, "America/Sao_Paulo": 2017, "America/Havana": 2024, "Asia/Beirut": 2022,
	"America/St_Johns": 2006, "Pacific/Apia": 2011, "Pacific/Chatham": 2026, "Asia/Kathmandu": 1985, "America/Caracas": 2016,
	"Africa/Monrovia": 1972, "America/New_York": 2040,
}

// instantsOf returns a time every few days of a year, and many around each change of the clocks.
func instantsOf(zone *time.Location, year int) (instants []time.Time) {
	for day := time.Date(year, 1, 1, 0, 0, 7, 0, time.UTC); day.Before(time.Date(year+1, 1, 9, 0, 0, 0, 0, time.UTC)); day = day.Add(23 * time.Hour) {
		instants = append(instants, day)
		_, change := day.In(zone).ZoneBounds()
		if change.Sub(day).Abs() > 23*time.Hour {
			continue
		}
		for offset := -26 * time.Hour; offset <= 26*time.Hour; offset += 15 * time.Minute {
			instants = append(instants, change.Add(offset), change.Add(offset-time.Microsecond))
		}
	}
	return instants
}

func eachCalendar(t *testing.T, check func(c clock.Calendar, instants []time.Time)) {
	for name, year := range awkwardYears {
		zone, err := clock.LoadZone(name)
		if err != nil {
			t.Fatal(err)
		}
		for period := clock.Minute; period <= clock.Year; period++ {
			check(clock.Calendar{Period: period, Zone: zone}, instantsOf(zone, year))
		}
	}
}

func TestLabelsAreThoseOfPostgres(t *testing.T) {
	db := pgtest.Start(t).NewDatabase(t)
	eachCalendar(t, func(c clock.Calendar, instants []time.Time) {
		label := `date_trunc($1, at AT TIME ZONE $2)::date::text`
		if c.Period < clock.Day {
			label = `(date_trunc($1, at, $2) AT TIME ZONE 'UTC')::text`
		}
		var want []string
		query := `SELECT array_agg(` + label + ` ORDER BY n) FROM unnest($3::timestamptz[]) WITH ORDINALITY AS t(at, n)`
		if err := db.QueryRow(t.Context(), query, c.Period.String(), c.Zone.String(), instants).Scan(&want); err != nil {
			t.Fatal(err)
		}
		for i, at := range instants {
			got := string(c.Period.AppendLabel(nil, c.Of(at.UnixMicro()).Label))
			if got != want[i] {
				t.Fatalf("the %s of %v in %s is %s, and in Postgres %s", c.Period, at.UTC(), c.Zone, got, want[i])
			}
		}
	})
}

func TestBucketsTileTime(t *testing.T) {
	eachCalendar(t, func(c clock.Calendar, instants []time.Time) {
		for _, at := range instants {
			b := c.Of(at.UnixMicro())
			before, after := c.Of(b.Start-1), c.Of(b.End)
			if !b.Holds(at.UnixMicro()) || c.Of(b.Start) != b || c.Of(b.End-1) != b ||
				before.End != b.Start || after.Start != b.End || before.Label == b.Label || after.Label == b.Label {
				t.Fatalf("the %s of %v in %s is %+v, between %+v and %+v", c.Period, at.UTC(), c.Zone, b, before, after)
			}
		}
	})
}

func TestADayStartsAtItsFirstInstant(t *testing.T) {
	for _, c := range []struct{ zone, date, start string }{
		{"Europe/Paris", "2026-03-29", "2026-03-28T23:00:00Z"},
		{"America/Sao_Paulo", "2017-10-15", "2017-10-15T03:00:00Z"}, // no midnight
		{"America/Havana", "2024-11-03", "2024-11-03T04:00:00Z"},    // two midnights
		{"Pacific/Apia", "2011-12-30", "2011-12-30T10:00:00Z"},      // no such day
		{"-0330", "2026-01-01", "2026-01-01T03:30:00Z"},
	} {
		zone, err := clock.LoadZone(c.zone)
		if err != nil {
			t.Fatal(err)
		}
		date, _, _ := clock.ParseISO([]byte(c.date))
		if got := clock.Format(clock.FirstInstant(date, zone)); got != c.start {
			t.Errorf("%s in %s starts at %s, want %s", c.date, c.zone, got, c.start)
		}
	}
}
