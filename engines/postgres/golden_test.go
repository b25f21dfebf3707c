package postgres_test

import (
	"encoding/json"
	"flag"
	"fmt"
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

// Each golden target is in testdata twice: NAME.db is a SQLite file, and NAME.sql
// a dump of a Postgres schema, as a release loaded them from 700 visits. Users
// have such targets, so the files are never written again: a new layout adds its own.

var freeze = flag.String("freeze", "", "write the golden targets that are missing with this released `program`")

// goldenJobs lists the jobs of each golden target.
func goldenJobs(f *fixture, name string) []postgres.Job {
	base := postgres.Job{From: f.URL, Source: "visits", Item: "visitor", Time: "at", By: []string{"page"}, Into: f.into, Incremental: true, Eps: 0.02}
	first, second := base, base
	if name == "layout1" {
		first.Target, first.Eps, first.Options = "reach", 0.1, "exact=32, resolution=1m, horizon=90d"
		second.Target, second.Bucket = "shifts", 6*time.Hour
		second.Source, second.Query = "", "SELECT * FROM visits WHERE page = '/1'"
		return []postgres.Job{first, second}
	}
	first.Target, first.Eps, first.Options, first.By = "site", 0.3, "exact=8", nil
	second.Target, second.Eps, second.Options, second.Bucket = "days", 0.3, "exact=8", 24*time.Hour
	second.Source, second.Query = "", "-- As saved.\nSELECT visitor::text, extract(epoch FROM at)::bigint AS at, page > '/3' AS page FROM visits;\n"
	return []postgres.Job{first, second}
}

func goldenFile(t *testing.T, name string) []byte {
	contents, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return contents
}

func placeGoldenDatabase(t *testing.T, name, path string) {
	if err := os.WriteFile(path, goldenFile(t, name+".db"), 0o600); err != nil {
		t.Fatal(err)
	}
}

// This one needs no Postgres.
func TestGoldenFileGivesItsAnswers(t *testing.T) {
	path := filepath.Join(t.TempDir(), "golden.db")
	placeGoldenDatabase(t, "layout1", path)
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

	for _, name := range []string{"layout1", "layout1_query"} {
		forBothTargets(t, func(t *testing.T, f *fixture) {
			target := f.Database
			f.Database = golden.Another()
			f.visits(700)
			defer f.Run("DROP TABLE visits")
			switch {
			case *freeze != "":
				writeGolden(f, name)
			case f.into == target.URL:
				target.Run(string(goldenFile(t, name+".sql")) + "CREATE PUBLICATION everything FOR ALL TABLES")
			default:
				placeGoldenDatabase(t, name, f.into)
			}
			f.mustContinue(goldenJobs(f, name))
		})
	}
}

// mustContinue compares stored targets with new ones, and then loads two more nights into them.
func (f *fixture) mustContinue(jobs []postgres.Job) {
	for _, job := range jobs {
		f.mustEqualFullLoad(job)
		if old, fresh := f.record(job.Target), f.record("full"); !maps.Equal(old, fresh) {
			f.t.Errorf("%s: the golden record is\n%v\nand a new load's is\n%v", job.Target, old, fresh)
		}
	}
	for from := 700; from < 900; from += 100 {
		f.addVisits("visits", from, from+100, "true")
		for _, job := range jobs {
			summary := f.load(job)
			if summary.Since.IsZero() || summary.Warnings != "" {
				f.t.Errorf("%s: the stored mark was not used, or there was a warning: %+v", job.Target, summary)
			}
			f.mustEqualFullLoad(job)
		}
	}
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

func writeGolden(f *fixture, name string) {
	for _, job := range goldenJobs(f, name) {
		args := []string{"load", "--from", job.From, "--source", job.Source, "--query", job.Query, "--item", job.Item, "--time", job.Time,
			"--into", job.Into, "--target", job.Target, "--eps", fmt.Sprint(job.Eps), "--options", job.Options, "--incremental"}
		for _, column := range job.By {
			args = append(args, "--by", column)
		}
		if job.Bucket > 0 {
			args = append(args, "--bucket", job.Bucket.String())
		}
		output, err := exec.Command(*freeze, args...).CombinedOutput()
		if err != nil {
			f.t.Fatalf("%v: %s", err, output)
		}
	}
	path := "testdata/" + name + ".db"
	contents, err := os.ReadFile(f.into)
	if pgwire.IsAddress(f.into) {
		path = "testdata/" + name + ".sql"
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
