package postgres_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/internal/testkit/pgtest"
)

func TestARowFarAheadDoesNotEmptyASketchWithAHorizon(t *testing.T) {
	forBothTargets(t, func(t *testing.T, f *fixture) {
		job := f.visits(0)
		f.Run("INSERT INTO visits SELECT i, now() - i * interval '1 second', '/' FROM generate_series(1, 100) i")
		// A short horizon is emptied by a row that is only hours ahead.
		for horizon, ahead := range map[string]string{"90d": "'2201-01-01'", "1h": "now() + '3 hours'"} {
			job.Options, job.Incremental = "horizon="+horizon, false
			f.Run("DELETE FROM visits WHERE visitor = 0")
			f.load(job)
			want := f.stored("reach")
			f.Run("INSERT INTO visits VALUES (0, " + ahead + ", '/')")
			for _, job.Incremental = range []bool{true, false} {
				f.warned(job, "left out 1 row")
				f.stored("reach").mustEqual(t, want)
			}
		}

		want := f.stored("reach")
		f.Run("DELETE FROM visits WHERE visitor > 0")
		f.refused(job, "every row", "--allow future")
		f.stored("reach").mustEqual(t, want)
	})
}

func TestASketchThatAFutureRowEmptiedIsNotMergedInto(t *testing.T) {
	f := newFixture(t, false)
	job := f.visits(100)
	f.Run("INSERT INTO visits VALUES (0, '2201-01-01Z', '/1')")
	job.Options, job.Incremental, job.Allow = "horizon=90d", true, []string{"future"}
	f.load(job)
	f.addVisits("visits", 100, 200, "true")
	job.Allow = nil
	f.refused(job, "group [/1]", "2201-01-01", "full load")
}

func TestWithoutAHorizonRowsAheadAreCountedAndReported(t *testing.T) {
	f := newFixture(t, false)
	job := f.visits(0)
	f.Run("INSERT INTO visits VALUES (1, '2020-01-01Z', '/'), (2, '2201-01-01Z', '/')")
	f.warned(job, "2201-01-01")
	f.stored("reach").mustEqual(t, readSketches(t, scratchSQLite(t),
		"SELECT '/', distinct_window(column1, column2) FROM (VALUES (1, '2020-01-01'), (2, '2201-01-01'))"))
}

// The source lags behind the clock, as one that is filled in batches does.
func TestARowThatWasAheadNeverMovesTheMark(t *testing.T) {
	f := newFixture(t, false)
	job := f.visits(100)
	job.Incremental = true
	// The row must still be ahead when the load begins, also on a slow machine.
	for lead := time.Second; ; lead *= 2 {
		f.Run(fmt.Sprintf("DELETE FROM visits WHERE visitor = -1; INSERT INTO visits VALUES (-1, now() + '%v seconds', '/1')", lead.Seconds()))
		if f.load(job).Newest.Year() == 2020 {
			break
		}
		execute(t, f.target, "DELETE FROM reach")
	}
	f.await("SELECT max(at) < now() FROM visits")
	for night := 1; night <= 3; night++ {
		f.addVisits("visits", 100*night, 100*(night+1), "true")
		f.load(job)
	}
	f.mustEqualFullLoad(job)
}

func TestRowsOfOpenTransactionsAreNotLost(t *testing.T) {
	const insertNow, insertOld = "INSERT INTO visits VALUES (-1, now(), '/1')", "INSERT INTO visits VALUES (-1, '2020-02-01', '/1')"
	for _, test := range []struct {
		name, before, after string
		plainRole           bool
		overlap             time.Duration
	}{
		{name: "written", before: insertNow},
		{name: "written with a time of its own", before: insertOld},
		{name: "not yet written", after: insertNow},
		{name: "hidden from the role", after: insertNow, plainRole: true},
		{name: "longer than the overlap", before: insertNow, overlap: time.Microsecond},
	} {
		t.Run(test.name, func(t *testing.T) {
			f := newFixture(t, false)
			job := f.visits(100)
			job.Incremental, job.Overlap = true, test.overlap
			if test.plainRole {
				job.From = f.reader("reader", "", "SELECT ON visits")
			}
			slow := f.Another()
			slow.Run("BEGIN;" + test.before)
			for visitor := range 3 {
				f.Run("INSERT INTO visits VALUES ($1, now(), '/2')", 10_000+visitor)
				f.load(job)
			}
			slow.Run(test.after + "; COMMIT")
			f.load(job)
			f.mustEqualFullLoad(job)
			if rows := f.load(job).Rows; rows != 1 {
				t.Errorf("with all transactions ended, a run read %d rows", rows)
			}
		})
	}
}

func TestTheMarkMovesOnATableThatAlwaysHasAWriter(t *testing.T) {
	f := newFixture(t, false)
	job := f.visits(0)
	job.Incremental = true
	writer := f.Another()
	for night := range 5 {
		f.addVisits("visits", 100*night, 100*(night+1), "true")
		writer.Run(fmt.Sprintf("BEGIN; INSERT INTO visits SELECT %d, max(at) - interval '1 hour', '/1' FROM visits", -1-night))
		rows := f.load(job).Rows
		writer.Run("COMMIT")
		if rows > 205 {
			t.Errorf("night %d read %d rows, more than those of two nights", night, rows)
		}
	}
	f.load(job)
	f.mustEqualFullLoad(job)
}

func TestWritersThatCannotBeSeenGetAWarning(t *testing.T) {
	f := newFixture(t, false)
	job := f.visits(100)
	f.Run(fmt.Sprintf(`CREATE EXTENSION postgres_fdw;
		CREATE SERVER own FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '127.0.0.1', port '%d', dbname '%s');
		CREATE USER MAPPING FOR admin SERVER own OPTIONS (user 'admin', password '%s');
		CREATE FOREIGN TABLE remote (visitor int, at timestamptz, page text) SERVER own OPTIONS (table_name 'visits')`, f.Port, f.Name, f.Password))
	job.Source, job.Incremental = "remote", true
	f.warned(job, "a foreign table")

	f.Run("REVOKE ALL ON pg_locks FROM PUBLIC; REVOKE ALL ON FUNCTION pg_control_system FROM PUBLIC")
	job.Source, job.Target, job.From = "visits", "guarded", f.reader("reader", "", "SELECT ON visits")
	f.warned(job, "open transactions cannot be seen")
	f.warned(job, "another server")
	f.mustEqualFullLoad(job)
}

// A standby is the same server, as it is after a failover.
func TestAStandbyContinuesItsPrimarysTarget(t *testing.T) {
	f := newFixture(t, false)
	f.Database = pgtest.Start(t).NewDatabase(t)
	job := f.visits(100)
	job.Incremental, job.Workers = true, 2
	f.load(job)
	f.addVisits("visits", 100, 200, "true")
	job.From = f.Standby()
	f.warned(job, "a standby")
	f.mustEqualFullLoad(job)
	job.Overlap = time.Hour
	if warnings := f.load(job).Warnings; warnings != "" {
		t.Errorf("with an overlap: %s", warnings)
	}
}
