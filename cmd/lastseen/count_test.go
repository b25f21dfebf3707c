package main

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
)

// TestCountAgreesWithSQL holds count to the very numbers of the SQL functions,
// and both to count(DISTINCT).
func TestCountAgreesWithSQL(t *testing.T) {
	sample := succeed(t, "", "sample", "--rows", "20000")
	for _, c := range []struct{ name, file, text, item, time, by, since, options string }{
		{"flights", "nycflights13.csv.gz", "", "tailnum", "dep_local", "origin", "2013-12-01", ""},
		{"tldr", "tldr-file-changes.csv.gz", "", "path", "committed_at", "status", "2024-01-01", ""},
		{"integers", "", strings.ReplaceAll(sample, ",u", ","), "visitor", "at", "page", "2026-03-10", "resolution=1h, confidence=0.99"},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := "-"
			if c.file != "" {
				path = testenv.Data(t, c.file)
			}
			var counted, queried []struct{ Count, Lower, Upper, Exact int64 }
			query := strings.NewReplacer("ITEM", c.item, "TIME", c.time, "KEY", c.by, "SINCE", "'"+c.since+"'", "OPTIONS", "'"+c.options+"'").Replace(`
				SELECT distinct_count(s, SINCE) AS count, distinct_lower(s, SINCE) AS lower, distinct_upper(s, SINCE) AS upper, exact
				FROM (SELECT KEY, distinct_window(ITEM, TIME, 0.01, OPTIONS) AS s,
					count(DISTINCT ITEM) FILTER (WHERE unixepoch(TIME) >= unixepoch(SINCE)) AS exact FROM t GROUP BY KEY) ORDER BY KEY`)
			fromSQL := succeed(t, c.text, "sql", "--table", "t="+path, "--format", "json", query)
			fromCount := succeed(t, c.text, "count", path, "--item", c.item, "--time", c.time, "--by", c.by,
				"--since", c.since, "--eps", "0.01", "--options", c.options, "--format", "json")
			if json.Unmarshal([]byte(fromSQL), &queried) != nil || json.Unmarshal([]byte(fromCount), &counted) != nil || len(counted) != len(queried) || len(counted) < 3 {
				t.Fatalf("sql gave %s\ncount gave %s", fromSQL, fromCount)
			}
			for i, want := range queried {
				got := counted[i]
				got.Exact = want.Exact
				if got != want || 100*max(got.Count-want.Exact, want.Exact-got.Count) > want.Exact {
					t.Errorf("group %d: count gave %+v, sql %+v", i, got, want)
				}
			}
		})
	}
}
