package sqlite

import (
	"bytes"
	"database/sql"
	"encoding/csv"
	"fmt"
	"slices"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
	"github.com/lastseen-sql/lastseen/sketch"
)

// loadEvents fills events(x, t) from two columns of a real file.
func loadEvents(t *testing.T, db *sql.DB, file, item, when string) {
	records, err := csv.NewReader(bytes.NewReader(testenv.Gunzip(t, file))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	x, at := slices.Index(records[0], item), slices.Index(records[0], when)
	exec(t, db, "CREATE TABLE events (x, t); BEGIN")
	insert, err := db.Prepare("INSERT INTO events VALUES (nullif(?, ''), nullif(?, ''))")
	if err != nil {
		t.Fatal(err)
	}
	defer insert.Close()
	for _, record := range records[1:] {
		if _, err := insert.Exec(record[x], record[at]); err != nil {
			t.Fatal(err)
		}
	}
	exec(t, db, "COMMIT")
}

// The truth is SQLite's own: count(DISTINCT), and unixepoch for the offsets.
// A salt on each item makes independent trials of one file.
func TestAccuracyOnRealFiles(t *testing.T) {
	for _, file := range []struct {
		name, item, time string
		sinces           []string
	}{
		{"nycflights13.csv.gz", "tailnum", "dep_local", []string{"2013-01-01", "2013-12-01", "2013-12-31", "2013-12-31 18:00"}},
		{"tldr-file-changes.csv.gz", "path", "committed_at", []string{"2013-01-01", "2024-01-01", "2025-06-01T00:00:00+09:00"}},
	} {
		t.Run(file.name, func(t *testing.T) {
			db := open(t, ":memory:")
			loadEvents(t, db, file.name, file.item, file.time)
			exec(t, db, `CREATE TABLE latest AS SELECT x, max(unixepoch(t)) AS t FROM events GROUP BY x`)
			if !one[bool](t, db, "SELECT distinct_window(x, t) = (SELECT distinct_window(x, t) FROM latest) FROM events") {
				t.Fatal("the file and its items' latest times give different blobs")
			}
			exec(t, db, "CREATE TABLE trials AS "+upTo+"SELECT (SELECT distinct_window(n || '/' || x, t) FROM latest) AS s FROM numbers", 200)
			for _, since := range file.sinces {
				truth := one[int64](t, db, "SELECT count(DISTINCT x) FROM events WHERE unixepoch(t) >= unixepoch(?)", since)
				var tally sketchtest.Tally
				for trial := 1; trial <= 200; trial++ {
					var e sketch.Estimate
					if err := db.QueryRow("SELECT distinct_count(s, ?1), distinct_lower(s, ?1), distinct_upper(s, ?1) FROM trials WHERE rowid = ?2",
						since, trial).Scan(&e.Count, &e.Lower, &e.Upper); err != nil {
						t.Fatal(err)
					}
					tally.Note(e, truth, sketch.DefaultEps)
					if truth <= sketch.DefaultExact && e.Count != truth {
						t.Fatalf("since %s: got %d, want exactly %d", since, e.Count, truth)
					}
				}
				tally.Judge(t, fmt.Sprintf("%d items since %s", truth, since), sketch.DefaultConfidence, 0)
			}
		})
	}
}
