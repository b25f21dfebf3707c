package postgres_test

import (
	"encoding/json"
	"flag"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/engines/postgres"
	"github.com/lastseen-sql/lastseen/internal/postgres/pgwire"
)

// testdata/layout1.db is a SQLite file, and layout1.sql a dump of a Postgres
// schema, as goldenJobs wrote them from 700 visits. Users have such targets, so
// the files are never written again: a new layout adds its own.

var freeze = flag.Bool("freeze", false, "write the golden targets that are missing")

func goldenJobs(f *fixture) []postgres.Job {
	base := postgres.Job{From: f.URL, Source: "visits", Item: "visitor", Time: "at", By: []string{"page"}, Into: f.into, Incremental: true}
	reach, shifts := base, base
	reach.Target, reach.Eps, reach.Options = "reach", 0.1, "exact=32, resolution=1m, horizon=90d"
	shifts.Target, shifts.Bucket = "shifts", 6*time.Hour
	shifts.Source, shifts.Query = "", "SELECT * FROM visits WHERE page = '/1'"
	return []postgres.Job{reach, shifts}
}

func goldenFile(t *testing.T, name string) []byte {
	contents, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return contents
}

func placeGoldenDatabase(t *testing.T, path string) {
	if err := os.WriteFile(path, goldenFile(t, "layout1.db"), 0o600); err != nil {
		t.Fatal(err)
	}
}

// This one needs no Postgres.
func TestGoldenFileGivesItsAnswers(t *testing.T) {
	path := filepath.Join(t.TempDir(), "golden.db")
	placeGoldenDatabase(t, path)
	db := open(t, "sqlite", path)
	cases := regexp.MustCompile(`(?m)^(SELECT .*)\n(.*)$`).FindAllStringSubmatch(string(goldenFile(t, "layout1.answers")), -1)
	if len(cases) == 0 {
		t.Fatal("no answers")
	}
	for _, c := range cases {
		var got string
		if err := db.QueryRow(c[1]).Scan(&got); err != nil || got != c[2] {
			t.Errorf("%s\ngot  %s (%v)\nwant %s", c[1], got, err, c[2])
		}
	}
}

func TestGoldenTargetsAreStillWrittenAndContinued(t *testing.T) {
	// The stored settings name the source's database.
	source := server.NewDatabase(t)
	source.Run("CREATE DATABASE golden")
	defer source.Run("DROP DATABASE golden WITH (FORCE)")
	golden := *source
	golden.URL = strings.Replace(source.URL, "/"+source.Name, "/golden", 1)

	forBothTargets(t, func(t *testing.T, f *fixture) {
		target := f.Database
		f.Database = golden.Another()
		f.visits(700)
		defer f.Run("DROP TABLE visits")
		switch {
		case *freeze:
			writeGolden(f)
		case f.into == target.URL:
			target.Run(string(goldenFile(t, "layout1.sql")))
		default:
			placeGoldenDatabase(t, f.into)
		}

		for _, job := range goldenJobs(f) {
			f.mustEqualFullLoad(job)
			if old, fresh := f.record(job.Target), f.record("full"); !maps.Equal(old, fresh) {
				t.Errorf("%s: the golden record is\n%v\nand a new load's is\n%v", job.Target, old, fresh)
			}
		}
		f.addVisits("visits", 700, 900, "true")
		for _, job := range goldenJobs(f) {
			if f.load(job).Since.IsZero() {
				t.Errorf("%s: the stored mark was not used", job.Target)
			}
			f.mustEqualFullLoad(job)
		}
	})
}

// record returns a target's version, mark and settings, without the state that
// is stored among them and that any record may lack.
func (f *fixture) record(target string) (record map[string]string) {
	var version, mark, settings string
	err := f.target.QueryRow("SELECT version, newest_micros, settings FROM _lastseen_loads WHERE target = $1", target).Scan(&version, &mark, &settings)
	if err == nil {
		err = json.Unmarshal([]byte(settings), &record)
	}
	if err != nil {
		f.t.Fatal(err)
	}
	maps.DeleteFunc(record, func(name, _ string) bool { return strings.HasPrefix(name, "state: ") })
	record["version"], record["mark"] = version, mark
	return record
}

func writeGolden(f *fixture) {
	for _, job := range goldenJobs(f) {
		f.load(job)
	}
	path := "testdata/layout1.db"
	contents, err := os.ReadFile(f.into)
	if pgwire.IsAddress(f.into) {
		path = "testdata/layout1.sql"
		contents, err = exec.Command("pg_dump", "--inserts", "--no-owner", f.into).Output()
		contents = regexp.MustCompile(`(?m)^((--|\\|SET |SELECT pg_).*)?\n`).ReplaceAll(contents, nil)
	}
	if _, missing := os.Stat(path); err == nil && missing != nil {
		err = os.WriteFile(path, contents, 0o644)
	}
	if err != nil {
		f.t.Fatal(err)
	}
}
