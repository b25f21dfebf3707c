package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

type periodRow struct {
	Group, Period, Since string
	Count, Lower, Upper  int64
	Exact                int64
}

func decodeRows(t *testing.T, text string) (rows []periodRow) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &rows); err != nil {
		t.Fatalf("%v in %.200s", err, text)
	}
	return rows
}

// shuffledEvents covers 50 days in no order, with a gap of three. One group is
// large enough to be estimated, and the other is counted exactly.
func shuffledEvents(start time.Time, rows int) string {
	random := rand.New(rand.NewPCG(17, 1))
	var text strings.Builder
	text.WriteString("user,at,group\n")
	for range rows {
		// Whole quarters of an hour put many rows right on a window's edge.
		quarter := random.Int64N(47 * 96)
		if quarter > 30*96 {
			quarter += 3 * 96
		}
		group := []string{"large", "small"}[random.IntN(20)/19]
		fmt.Fprintf(&text, "u%d,%d,%s\n", random.IntN(2000), start.Unix()+quarter*900, group)
	}
	return text.String()
}

// The windows are worked out here with the time package, and counted by SQL: exactly, and with a sketch of just their rows.
func TestPeriodsAgreeWithExactSQL(t *testing.T) {
	for _, c := range []struct {
		zone, first, per   string
		months, days       int // in a period
		periods            int
		last               []int // days
		options, withFlags string
	}{
		{"Europe/Paris", "2026-03-02", "day", 0, 1, 51, []int{1, 7}, "", ""},
		{"Australia/Lord_Howe", "2026-03-02", "day", 0, 1, 50, nil, "", "--memory=1MiB"},
		{"America/New_York", "2026-10-05", "week", 0, 7, 8, []int{3, 14}, "method=exact", "--memory=1MiB"},
		{"Asia/Kathmandu", "2026-01-01", "month", 1, 0, 2, []int{30}, "method=kskb", ""},
	} {
		t.Run(c.zone, func(t *testing.T) {
			zone, err := time.LoadLocation(c.zone)
			if err != nil {
				t.Fatal(err)
			}
			first, err := time.ParseInLocation(time.DateOnly, c.first, zone)
			if err != nil {
				t.Fatal(err)
			}
			args := strings.Fields("count - --item user --time at --by group --format json --tz " + c.zone + " --per " + c.per + " " + c.withFlags)
			for _, days := range c.last {
				args = append(args, fmt.Sprintf("--last=%dd", days))
			}
			var windows []string
			for i := range c.periods {
				start, end := first.AddDate(0, i*c.months, i*c.days), first.AddDate(0, (i+1)*c.months, (i+1)*c.days)
				add := func(since time.Time) {
					windows = append(windows, fmt.Sprintf("(%d, '%s', %d, %d)", len(windows), start.Format(time.DateOnly), since.Unix(), end.Unix()))
				}
				for _, days := range c.last {
					add(end.AddDate(0, 0, -days))
				}
				if c.last == nil {
					add(start)
				}
			}
			events := shuffledEvents(first, 6000)
			got := decodeRows(t, succeed(t, events, append(args, "--options", c.options)...))
			compareRows(t, got, countWithSQL(t, events, windows, c.options))
		})
	}
}

func countWithSQL(t *testing.T, events string, windows []string, options string) []periodRow {
	return decodeRows(t, succeed(t, events, "sql", "--table", "e=-", "--format", "json", `
		CREATE TABLE rows AS SELECT * FROM e;
		CREATE INDEX by_time ON rows ("group", at);
		WITH w(n, period, since, until) AS (VALUES `+strings.Join(windows, ", ")+`)
		SELECT "group", period, strftime('%Y-%m-%dT%H:%M:%SZ', since, 'unixepoch') AS since, exact,
			coalesce(distinct_count(s), 0) AS count, coalesce(distinct_lower(s), 0) AS lower, coalesce(distinct_upper(s), 0) AS upper
		FROM (SELECT g."group", n, period, since, count(DISTINCT user) AS exact, distinct_window(user, at, 0.02, '`+options+`') AS s
			FROM (SELECT DISTINCT "group" FROM rows) g CROSS JOIN w LEFT JOIN rows r ON r."group" = g."group" AND at >= since AND at < until
			GROUP BY 1, 2) ORDER BY "group", n`))
}

func compareRows(t *testing.T, got, want []periodRow) {
	t.Helper()
	if len(got) != len(want) || len(got) == 0 {
		t.Fatalf("count gave %d rows, and SQL %d", len(got), len(want))
	}
	for i, w := range want {
		got[i].Exact = w.Exact
		miss := max(w.Count-w.Exact, w.Exact-w.Count)
		if got[i] != w || 25*miss > w.Exact || w.Lower == w.Upper && miss != 0 {
			t.Fatalf("count gave %+v, and SQL %+v", got[i], w)
		}
	}
}

// Without --by, rows take other ways into the table: a busy day becomes a bitmap, if no window starts within it.
func TestPeriodsAloneAgreeWithOneGroup(t *testing.T) {
	events := strings.ReplaceAll(shuffledEvents(time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC), 50_000), ",small", ",large")
	for _, flags := range []string{
		"--per day --last 1d --last 30d --tz Europe/Paris",
		"--per day --last 36h --last 1w",
		"--per week --last 3d --until 2026-04-10T10:20:30",
		"--per month --last 10d --until 2026-04-10",
		"--per week --since 2026-03-04T11:00 --until 2026-04-10T10:20:30",
		"--per day --last 2d --options resolution=7h",
		"--per hour --tz +05:45",
	} {
		args := strings.Fields("count - --item user --time at --format csv " + flags)
		alone := succeed(t, events, args...)
		grouped := succeed(t, events, append(args, "--by", "group")...)
		if strings.NewReplacer("group,", "", "large,", "").Replace(grouped) != alone || strings.Count(alone, "\n") < 3 {
			t.Errorf("%s: alone it gave %.300s\nand in a group %.300s", flags, alone, grouped)
		}
	}
}

// A batch that lies within one period takes yet another way.
func TestTheOrderOfRowsChangesNoAnswer(t *testing.T) {
	header, rows, _ := strings.Cut(succeed(t, "", "sample", "--rows", "300000"), "\n")
	lines := strings.SplitAfter(rows, "\n")
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
	for _, flags := range []string{"--per week", "--per day --last 1d --last 7d", "--per week --last 36h"} {
		args := strings.Fields("count - --item visitor --time at " + flags)
		if succeed(t, header+"\n"+rows, args...) != succeed(t, header+"\n"+strings.Join(lines, ""), args...) {
			t.Errorf("%s gives other answers for shuffled rows", flags)
		}
	}
}

func TestASmallBudgetChangesNoAnswer(t *testing.T) {
	visits := succeed(t, "", "sample", "--year", "--rows", "60000")
	for _, flags := range []string{"--by visitor --by page --last 30d", "--by page --per week --last 14d"} {
		args := strings.Fields("count - --item ip --item browser --time at --format csv " + flags)
		if succeed(t, visits, args...) != succeed(t, visits, append(args, "--memory", "1MiB")...) {
			t.Errorf("%s gives other answers within 1MiB", flags)
		}
	}
}
