package clock

import (
	"math"
	"math/rand/v2"
	"regexp"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/sketch"
)

func TestISOAgreesWithPackageTime(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 20_000 {
		zone := time.FixedZone([]string{"CET", "", "my zone"}[random.IntN(3)], 900*(random.IntN(105)-48))
		instant := time.UnixMicro(Min + 86400e6 + random.Int64N(Max-Min-2*86400e6)).In(zone)
		for _, text := range []string{
			instant.Format(time.RFC3339Nano), instant.String(), instant.Add(999).Format("2006-01-02 15:04:05.000000000-0700"),
			instant.Format("20060102T150405.999999Z0700"), instant.UTC().Format("2006-01-02 15:04:05.999999"), Format(instant.UnixMicro()),
		} {
			if got, form, err := FromText([]byte(text), sketch.UnitBySize); got != instant.UnixMicro() || form != Date || err != nil {
				t.Fatalf("%s: got %s, form %d, %v", text, Format(got), form, err)
			}
		}
	}
}

var spellings = map[string]string{
	"2024-02-29":                   "2024-02-29T00:00:00Z",
	"2024-02-29 24:00":             "2024-03-01T00:00:00Z",
	"2016-12-31 23:59:60":          "2017-01-01T00:00:00Z",
	"2024-02-29t01:02:03,5z":       "2024-02-29T01:02:03.5Z",
	"1883-11-18 12:00:00-04:56:02": "1883-11-18T16:56:02Z",
	"\t2024-02-29 01:02 +01\n":     "2024-02-29T00:02:00Z",
	"-1700000000":                  "1916-02-18T01:46:40Z",
	"99999999999":                  "5138-11-16T09:46:39Z",
	"100000000000":                 "1973-03-03T09:46:40Z",
	"100000000000000":              "1973-03-03T09:46:40Z",
	"100000000000000999":           "1973-03-03T09:46:40Z",
	"-100000000000000001":          "1966-10-31T14:13:19.999999Z",
	"1700000000.000001":            "2023-11-14T22:13:20.000001Z",
	"1700000000123.456":            "2023-11-14T22:13:20.123456Z",
	"1.7e9":                        "2023-11-14T22:13:20Z",
	"1.5":                          "1970-01-01T00:00:01.5Z",
}

var notTimes = []string{
	"2023-02-29", "2100-02-29", "2024-13-01", "2024-00-10", "2024-04-31", "2024-01-00", "0000-00-00 00:00:00", "2024-1-2", "2024-01",
	"2024-01-02 24:01", "2024-01-02 12:60", "2024-01-02 12:00:61", "2024-01-02 12", "2024-01-02-05", "2024-01-02 12:00:", "2024-01-02T",
	"2024-01-02 12:00:00.", "2024-01-02 12:00:00 CET", "2024-01-02 12:00:00+24:00", "2024-01-02 12:00:00+1", "2024-01-02 02:56 PM",
	"2024/01/02", "12:00:00", "now", "inf", "NaN", "0x10", "1_000", "1e400", "1e19", "-", "1 2",
}

func TestSpellings(t *testing.T) {
	for text, want := range spellings {
		if got, _, err := FromText([]byte(text), sketch.UnitBySize); err != nil || Format(got) != want {
			t.Errorf("%q: got %s, %v; want %s", text, Format(got), err, want)
		}
	}
	for _, text := range notTimes {
		if got, _, err := FromText([]byte(text), sketch.UnitBySize); err == nil {
			t.Errorf("%q was read as %s", text, Format(got))
		}
	}
}

func TestMinuteCacheAgreesWithParseISO(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	var cache MinuteCache
	for range 20_000 {
		minute := pick("2024-02-29", "2023-02-29", "2024-03-01") + pick(" ", "T", "+", "-") + pick("00:00", "23:59", "24:00", "01:60")
		for range 3 {
			text := []byte(minute + pick(":00", ":07", ":60", ":7x", "+01", "") + pick("", "Z", "0", ".5"))
			want, _, wantOK := ParseISO(text)
			if got, ok := cache.Parse(text); ok != wantOK || ok && got != want {
				t.Fatalf("%s: got %d, %v; want %d, %v", text, got, ok, want, wantOK)
			}
		}
	}
}

func TestUnits(t *testing.T) {
	for unit, want := range map[sketch.Unit]int64{sketch.UnitSeconds: 2500e6, sketch.UnitMillis: 2500e3, sketch.UnitMicros: 2500, sketch.UnitNanos: 2} {
		if got, form, err := FromInt(2500, unit); got != want || form != Epoch || err != nil {
			t.Errorf("%s: got %d, form %d, %v", UnitName(unit), got, form, err)
		}
		if _, _, err := FromFloat(math.NaN(), unit); err == nil {
			t.Errorf("%s: NaN was taken", UnitName(unit))
		}
	}
	if got, _, err := FromFloat(2461101.0000115740, sketch.UnitJulian); err != nil || Format(got) != "2026-03-01T12:00:01Z" {
		t.Errorf("julian: got %s, %v", Format(got), err)
	}
	for n, want := range map[int64]Form{CounterLimit - 1: Counter, CounterLimit: Epoch, -1: Counter, math.MinInt64: Epoch} {
		if _, form, err := FromInt(n, sketch.UnitBySize); form != want || err != nil {
			t.Errorf("%d: got form %d, %v", n, form, err)
		}
	}
}

var strictRFC3339 = regexp.MustCompile(`^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]([01]\d|2[0-3]):[0-5]\d)$`)

func FuzzFromText(f *testing.F) {
	for text, iso := range spellings {
		f.Add(text, byte(0))
		f.Add(iso, byte(5))
	}
	for _, text := range notTimes {
		f.Add(text, byte(1))
	}
	f.Fuzz(func(t *testing.T, text string, unit byte) {
		got, form, err := FromText([]byte(text), sketch.Unit(unit%7))
		if want, wantErr := time.Parse(time.RFC3339Nano, text); wantErr == nil && strictRFC3339.MatchString(text) && (err != nil || got != want.UnixMicro()) {
			t.Fatalf("%q: got %s, %v; want %s", text, Format(got), err, want)
		}
		if err != nil || form == Blank {
			return
		}
		if got < Min-2*86400e6 || got > Max+2*86400e6 {
			t.Fatalf("%q: %d is out of range", text, got)
		}
		if again, _, err := FromText([]byte(Format(got)), 0); got >= Min && got <= Max && (err != nil || again != got) {
			t.Fatalf("%q: %s reads back as %s, %v", text, Format(got), Format(again), err)
		}
	})
}

func TestDurations(t *testing.T) {
	for text, want := range map[string]string{"90d": "90d", "2w": "14d", "1.5h": "90m", "1h30m": "90m", "10 min": "10m", "0.001s": "1ms", "1500us": "1500us"} {
		if got, err := ParseDuration(text); err != nil || FormatDuration(got) != want {
			t.Errorf("%q: got %v, %v; want %s", text, got, err, want)
		}
	}
	// "1M" could be a month or a minute.
	for _, text := range []string{"", "0s", "-1h", "7", "1M", "1mo", "1y", "0.5us", "1e3s", "999999d", "h", "1h x"} {
		if got, err := ParseDuration(text); err == nil {
			t.Errorf("%q was read as %v", text, got)
		}
	}
}
