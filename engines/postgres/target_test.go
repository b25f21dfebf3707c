package postgres_test

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/engines/postgres"
	"github.com/lastseen-sql/lastseen/internal/postgres/pgwire"
)

func TestThreeIncrementalRunsWithLateRowsEqualOneFullRun(t *testing.T) {
	forBothTargets(t, func(t *testing.T, f *fixture) {
		job := f.visits(0)
		job.Incremental, job.Overlap, job.Workers = true, 2*time.Hour, 2
		for _, job.Bucket = range []time.Duration{0, 24 * time.Hour} {
			job.Target = fmt.Sprint("reach ", job.Bucket)
			f.Run("TRUNCATE visits")
			for night := range 3 {
				// Every other visit of a night's last 100 minutes arrives only the next night.
				from, to := 5000*night, 5000*(night+1)
				f.addVisits("visits", max(from-100, 0), from, "i % 2 = 0")
				f.addVisits("visits", from, to, fmt.Sprintf("i < %d OR i %% 2 = 1", to-100))
				summary := f.load(job)
				// The overlap holds 121 minutes, both ends included.
				if want := int64(4950 + 121*min(night, 1)); summary.Rows != want {
					t.Errorf("night %d read %d rows, want %d", night, summary.Rows, want)
				}
				if want := time.Date(2020, 3, 1, 0, to-1, 0, 0, time.UTC); !summary.Newest.Equal(want) {
					t.Errorf("night %d ended at %v, want %v", night, summary.Newest, want)
				}
			}
			f.mustEqualFullLoad(job)
		}
	})
}

// Each time column holds hours 0 to 9 for the first run. Hours 8 and 9 get late
// rows for the second, which must read those and leave hours 0 to 6 alone.
func TestIncrementalRunsOnEveryKindOfTime(t *testing.T) {
	f := newFixture(t, false)
	const at, seconds = "('2020-03-01 00:00Z'::timestamptz + hour * interval '1 hour')", "(1583020800 + 3600 * hour::bigint)"
	for _, test := range []struct {
		time, options string
		overlap       time.Duration
	}{
		{at, "resolution=1d", time.Hour},
		{at + " AT TIME ZONE 'UTC'", "horizon=3h", time.Hour},
		{"'2020-03-01'::date + hour", "", 25 * time.Hour},
		{seconds + "::int", "", time.Hour},
		{seconds + " * 1000", "", time.Hour},
		{seconds + " * 1000000000 + 999", "", time.Hour},
		{seconds + " * (1000 ^ (hour % 4))::bigint", "", time.Hour},
		{seconds + " + 0.9999999", "", time.Hour},
		{seconds + "::real", "", time.Hour + 5*time.Minute},
		{"hour::smallint", "", time.Second},
		{"hour - 20", "", time.Second},
		{"hour * 3600000", "unit=ms", time.Hour},
		{"hour * 3600000000000", "unit=ns", time.Hour},
		{"2458909.5 + hour / 24::float8", "unit=julian", time.Hour + time.Second},
	} {
		f.Run("DROP TABLE IF EXISTS t; CREATE TABLE t AS SELECT hour AS item, hour FROM generate_series(0, 9) hour")
		job := postgres.Job{From: f.URL, Query: "SELECT item, " + test.time + " AS at FROM t", Item: "item", Time: "at",
			Options: test.options, Into: f.into, Target: "out"}
		f.load(job)
		f.Run("INSERT INTO t VALUES (100, 8), (101, 9), (102, 10)")
		job.Incremental, job.Overlap = true, test.overlap
		rows := f.load(job).Rows
		if rows != 5 && rows != 6 {
			t.Errorf("%s: read %d rows", test.time, rows)
		}
		f.mustEqualFullLoad(job)
	}
}

func TestTheMarkSurvivesOddRuns(t *testing.T) {
	forBothTargets(t, func(t *testing.T, f *fixture) {
		job := f.visits(0)
		job.Incremental = true
		summary := f.load(job)
		if summary.Groups != 0 || !summary.Newest.IsZero() || len(f.stored("reach")) != 0 {
			t.Errorf("an empty source: %+v", summary)
		}

		// A row from a broken clock must not make later runs skip the years up to it.
		f.addVisits("visits", 0, 100, "true")
		f.Run("INSERT INTO visits VALUES (1, '2999-01-01', '/1')")
		f.load(job)
		f.addVisits("visits", 100, 200, "true")
		mark := f.load(job).Newest
		f.mustEqualFullLoad(job)

		execute(t, f.target, "DELETE FROM reach")
		f.load(job)
		f.mustEqualFullLoad(job)

		want := f.stored("reach")
		f.Run("TRUNCATE visits")
		summary = f.load(job)
		if !summary.Newest.Equal(mark) {
			t.Errorf("a run with no rows moved the mark from %v to %v", mark, summary.Newest)
		}
		f.stored("reach").mustEqual(t, want)
	})
}

func TestAFullRunReplacesTheLast(t *testing.T) {
	forBothTargets(t, func(t *testing.T, f *fixture) {
		job := f.visits(1000)
		f.load(job)
		execute(t, f.target, "CREATE VIEW pages AS SELECT page, sketch FROM reach")
		f.Run("DELETE FROM visits WHERE page = '/1' OR at > '2020-03-01 10:00Z'")
		job.Eps = 0.1
		f.load(job)
		f.mustEqualFullLoad(job)
		if groups := len(f.stored("pages")); groups != 6 {
			t.Errorf("the view has %d groups, want 6", groups)
		}

		// The mark went back with the rows.
		f.addVisits("visits", 601, 700, "true")
		job.Incremental = true
		f.load(job)
		f.mustEqualFullLoad(job)

		execute(t, f.target, "DROP VIEW pages")
		job.Incremental, job.By = false, nil
		f.load(job)
		f.addVisits("visits", 700, 800, "true")
		job.Incremental = true
		f.load(job)
		f.mustEqualFullLoad(job)
	})
}

func TestOtherSettingsAreRefused(t *testing.T) {
	forBothTargets(t, func(t *testing.T, f *fixture) {
		good := f.visits(100)
		good.Incremental, good.Options = true, "resolution=1h, exact=256"
		f.load(good)
		want := f.stored("reach")
		f.Run("ALTER TABLE visits ADD other timestamptz; CREATE TABLE more AS TABLE visits")
		f.addVisits("visits", 100, 200, "true")
		elsewhere := newFixture(t, false)
		elsewhere.visits(10)
		for phrase, change := range map[string]func(*postgres.Job){
			"eps was 0.02 and is now 0.05":     func(j *postgres.Job) { j.Eps = 0.05 },
			"resolution was":                   func(j *postgres.Job) { j.Options = "" },
			"horizon was not set":              func(j *postgres.Job) { j.Options += ", horizon=1d" },
			"unit was":                         func(j *postgres.Job) { j.Options += ", unit=ms" },
			`item was "visitor" and is now "p`: func(j *postgres.Job) { j.Item = "page" },
			"time was":                         func(j *postgres.Job) { j.Time = "other" },
			"columns was":                      func(j *postgres.Job) { j.By = nil },
			"bucket was not set":               func(j *postgres.Job) { j.Bucket = time.Hour },
			`is now "public"."more"`:           func(j *postgres.Job) { j.Source = "more" },
			"is now a query":                   func(j *postgres.Job) { j.Source, j.Query = "", "TABLE visits" },
			"database was":                     func(j *postgres.Job) { j.From = elsewhere.URL },
		} {
			job := good
			change(&job)
			f.refusedAs(postgres.ErrOtherSettings, job, phrase)
		}
		f.stored("reach").mustEqual(t, want)

		good.Eps, good.Options, good.Source, good.Workers = 0.02, "method=pcsa, resolution=60m", "public.visits", 2
		f.load(good)
		f.mustEqualFullLoad(good)
	})
}

func TestOnlyALoadsTargetIsOverwritten(t *testing.T) {
	forBothTargets(t, func(t *testing.T, f *fixture) {
		job := f.visits(100)
		for _, job.Target = range []string{"reborn", "renamed", "damaged", "newer"} {
			f.load(job)
		}
		for _, statement := range []string{
			"CREATE TABLE lookalike AS SELECT * FROM reborn",
			"CREATE VIEW viewed AS SELECT * FROM lookalike",
			"DROP TABLE reborn",
			"CREATE TABLE reborn AS SELECT * FROM lookalike",
			"ALTER TABLE renamed RENAME TO archive",
			"UPDATE _lastseen_loads SET version = 2 WHERE target = 'newer'",
		} {
			execute(t, f.target, statement)
		}
		want := f.stored("lookalike")
		f.addVisits("visits", 100, 200, "true")
		for _, job.Incremental = range []bool{false, true} {
			for _, job.Target = range []string{"lookalike", "viewed", "reborn", "archive"} {
				f.refusedAs(postgres.ErrNotTarget, job, job.Target)
				f.stored(job.Target).mustEqual(t, want)
			}
			job.Target = "newer"
			f.refused(job, "newer version")
		}

		job.Target = "damaged"
		execute(t, f.target, "UPDATE damaged SET sketch = substr(sketch, 1, 30) WHERE page = '/6'")
		want = f.stored("damaged")
		f.refused(job, "group [/6]", "full load")
		f.stored("damaged").mustEqual(t, want)

		// The old name is free again, and its old mark is not used.
		job.Target = "renamed"
		f.load(job)
		f.mustEqualFullLoad(job)
	})
}

func TestSQLiteFiles(t *testing.T) {
	f := newFixture(t, false)
	job := f.visits(100)
	job.Source, job.Query = "", "SELECT * FROM visits WHERE 'hunter2' <> ''"
	job.Into = filepath.Join(t.TempDir(), "a #1 %41 & b.db")
	job.Bucket = time.Hour
	f.load(job)
	job.Target, job.Incremental = "REACH", true
	rows := f.load(job).Rows
	if rows != 1 {
		t.Errorf("under another spelling of the target, read %d rows", rows)
	}
	contents, err := os.ReadFile(job.Into)
	if err != nil {
		t.Fatal(err)
	}
	var mode string
	err = open(t, "sqlite", "file:"+url.PathEscape(job.Into)).QueryRow("PRAGMA journal_mode").Scan(&mode)
	if mode != "wal" {
		t.Errorf("a new file is in the mode %q (%v)", mode, err)
	}
	for text, want := range map[string]bool{
		f.Password: false, "hunter2": false,
		pgwire.Quote("page") + " TEXT": true, `"bucket" DATETIME`: true, "2020-03-01 01:00:00": true,
	} {
		if strings.Contains(string(contents), text) != want {
			t.Errorf("%q is in the file: %v", text, !want)
		}
	}

	notes := []byte(strings.Repeat("Not a database.\n", 100))
	if err := os.WriteFile(job.Into, notes, 0o600); err != nil {
		t.Fatal(err)
	}
	f.refused(job, "not a database", "b.db")
	if after, _ := os.ReadFile(job.Into); string(after) != string(notes) {
		t.Error("a file that is not a database was changed")
	}
	job.Into = filepath.Join(t.TempDir(), "nowhere", "a.db")
	f.refusedAs(os.ErrNotExist, job, "nowhere")
}
