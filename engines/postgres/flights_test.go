package postgres_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/engines/postgres"
	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
)

func TestFlightsGiveTheSameBytesAsSQLite(t *testing.T) {
	file := testenv.Gunzip(t, "nycflights13.csv.gz")
	f := newFixture(t, true)
	f.Run(`CREATE TABLE flights (dep_local timestamp, year int, month int, day int, dep_time int,
		tailnum text, carrier char(2), flight int, origin varchar(3), dest text)`)
	if _, err := f.PgConn().CopyFrom(t.Context(), bytes.NewReader(file), "COPY flights FROM STDIN (FORMAT csv, HEADER)"); err != nil {
		t.Fatal(err)
	}

	records, err := csv.NewReader(bytes.NewReader(file)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	oracle := scratchSQLite(t)
	execute(t, oracle, "CREATE TABLE flights (dep_local, tailnum, carrier, origin)")
	for chunk := range slices.Chunk(records[1:], 10_000) {
		text, _ := json.Marshal(chunk)
		execute(t, oracle, `INSERT INTO flights SELECT value ->> 0, value ->> 5, value ->> 6, value ->> 8
			FROM json_each(?) WHERE value ->> 0 <> '' AND value ->> 5 <> ''`, string(text))
	}
	byCarrier := readSketches(t, oracle, "SELECT carrier, distinct_window(tailnum, dep_local) FROM flights GROUP BY 1")
	byDay := readSketches(t, oracle, `SELECT origin, datetime(dep_local, 'start of day'),
		distinct_window(tailnum, dep_local, 0.1, 'resolution=1h') FROM flights GROUP BY 1, 2`)

	path := filepath.Join(t.TempDir(), "flights.db")
	targets := map[string]*fixture{"Postgres": f, "SQLite": {Database: f.Database, t: t, into: path, target: open(t, "sqlite", path)}}
	for name, f := range targets {
		for _, workers := range []int{1, 4} {
			t.Run(fmt.Sprintf("%s/%d workers", name, workers), func(t *testing.T) {
				f := *f
				f.t = t
				job := postgres.Job{From: f.URL, Source: "flights", Item: "tailnum", Time: "dep_local",
					By: []string{"carrier"}, Into: f.into, Target: "fleet", Workers: workers}
				summary := f.load(job)
				if summary.Rows != 336_776 || summary.Skipped != 8_255 || summary.Groups != 16 || summary.Workers != workers {
					t.Errorf("summary %+v", summary)
				}
				f.stored("fleet").mustEqual(t, byCarrier)

				job.By, job.Bucket, job.Eps, job.Options = []string{"origin"}, 24*time.Hour, 0.1, "resolution=1h"
				f.load(job)
				f.stored("fleet").mustEqual(t, byDay)
			})
		}
	}
}
