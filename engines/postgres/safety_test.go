package postgres_test

import (
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/engines/postgres"
	"github.com/lastseen-sql/lastseen/internal/testkit/pgtest"
)

// warned runs a job that must succeed with a warning that holds the phrase.
func (f *fixture) warned(job postgres.Job, phrase string) postgres.Summary {
	f.t.Helper()
	summary := f.load(job)
	if !strings.Contains(summary.Warnings, phrase) {
		f.t.Errorf("no %q in the warnings %q", phrase, summary.Warnings)
	}
	return summary
}

func TestANewPolicyDoesNotShrinkATarget(t *testing.T) {
	forBothTargets(t, func(t *testing.T, f *fixture) {
		table := f.visits(100)
		f.Run("CREATE VIEW seen WITH (security_invoker) AS TABLE visits")
		f.Run("CREATE FUNCTION hidden() RETURNS SETOF visits LANGUAGE plpgsql AS 'BEGIN RETURN QUERY TABLE visits; END'")
		table.From, table.Workers = f.reader("reader", "", "SELECT ON visits, seen"), 2
		view, query, function := table, table, table
		view.Source, view.Target = "seen", "of view"
		query.Source, query.Query, query.Target = "", "SELECT * FROM visits", "of query"
		function.Source, function.Query, function.Target = "", "SELECT * FROM hidden()", "of function"
		jobs := []postgres.Job{table, view, query, function}
		for _, job := range jobs {
			f.load(job)
		}
		want := f.stored("reach")

		// The first hides all rows, the second some groups, the third some rows of each.
		for _, policy := range []string{
			"ALTER TABLE visits ENABLE ROW LEVEL SECURITY",
			"CREATE POLICY some_rows ON visits USING (page <> '/1')",
			"ALTER POLICY some_rows ON visits USING (at > '2020-03-01 00:20Z')",
		} {
			f.Run(policy)
			for _, job := range jobs {
				for _, job.Incremental = range []bool{false, true} {
					f.refused(job, "row-level security", "--allow row-security")
				}
				f.stored(job.Target).mustEqual(t, want)
			}
		}
		for _, job := range jobs {
			job.Allow = []string{"row-security"}
			if rows := f.load(job).Rows; rows != 79 {
				t.Errorf("%s: read %d rows", job.Target, rows)
			}
		}
	})
}

func TestARoleThatAlwaysHadAPolicyLoadsItsRows(t *testing.T) {
	forBothTargets(t, func(t *testing.T, f *fixture) {
		job := f.visits(100)
		f.Run("ALTER TABLE visits ENABLE ROW LEVEL SECURITY; CREATE POLICY own ON visits USING (page < '/3')")
		job.From = f.reader("tenant", "", "SELECT ON visits")
		f.warned(job, "row-level security")
		for night, incremental := range []bool{true, false} {
			f.addVisits("visits", 100*(night+1), 100*(night+2), "true")
			job.Incremental = incremental
			f.load(job)
		}
		f.stored("reach").mustEqual(t, f.loadAll("SELECT * FROM visits WHERE page < '/3'", job))

		f.Run("ALTER POLICY own ON visits USING (page < '/2')")
		job.Incremental = true
		f.refusedAs(postgres.ErrOtherSettings, job, "row-level security", "--allow row-security")
	})
}

// loadAll gives the sketches of a superuser's full load of a query.
func (f *fixture) loadAll(query string, job postgres.Job) sketches {
	f.t.Helper()
	job.From, job.Source, job.Query, job.Target, job.Incremental, job.Overlap = f.URL, "", query, "all", false, 0
	f.load(job)
	return f.stored("all")
}

func TestAnotherServerIsRefused(t *testing.T) {
	f := newFixture(t, false)
	job := f.visits(100)
	job.Incremental = true
	f.load(job)
	want := f.stored("reach")

	other := pgtest.Start(t).NewDatabase(t)
	if other.Name != f.Name {
		other.Run("CREATE DATABASE " + f.Name)
		other.URL = strings.Replace(other.URL, "/"+other.Name+"?", "/"+f.Name+"?", 1)
	}
	f.Database = other.Another()
	job.From = f.visits(200).From
	f.refusedAs(postgres.ErrOtherSettings, job, "server was", "--allow changed-source")
	f.stored("reach").mustEqual(t, want)

	// Once is enough, as after an upgrade.
	job.Allow = []string{"changed-source"}
	f.load(job)
	job.Allow = nil
	f.load(job)
	f.mustEqualFullLoad(job)
}

func TestAChangedTypeIsRefusedUnlessItKeepsTheValues(t *testing.T) {
	f := newFixture(t, false)
	for _, test := range []struct{ column, from, to, refusal string }{
		{"visitor", "int", "bigint", ""},
		{"visitor", "varchar(9)", "text", ""},
		{"visitor", "numeric(8, 2)", "numeric(12, 2)", ""},
		{"page", "varchar(9)", "varchar(99)", ""},
		{"visitor", "text", "bytea USING visitor::bytea", "item type was text and is now bytea"},
		{"visitor", "numeric(8, 2)", "numeric(8, 0)", "item type was"},
		{"visitor", "real", "double precision", "item type was"},
		{"at", "timestamptz", "timestamp", "time type was"},
		{"at", "timestamptz", "date", "time type was"},
		{"page", "text", "char(1) USING left(page, 1)", "group type was"},
		{"page", "text", "int USING length(page)", "columns was"},
	} {
		f.Run("DROP TABLE IF EXISTS visits")
		job := f.visits(100)
		f.Run("ALTER TABLE visits ALTER " + test.column + " TYPE " + test.from)
		f.load(job)
		f.Run("ALTER TABLE visits ALTER " + test.column + " TYPE " + test.to)
		job.Incremental = true
		if test.refusal != "" {
			f.refusedAs(postgres.ErrOtherSettings, job, test.refusal)
			continue
		}
		f.addVisits("visits", 100, 200, "true")
		f.load(job)
		f.mustEqualFullLoad(job)
	}
}

func TestAQueryIsReadUnderTheSessionOfItsFirstLoad(t *testing.T) {
	for _, test := range []struct{ setting, value, page string }{
		{"TimeZone", "'America/Lima'", "at::date"},
		{"DateStyle", "'German'", "at::date::text"},
		{"search_path", "other", "page"},
	} {
		f := newFixture(t, false)
		job := f.visits(1500)
		f.Run("CREATE SCHEMA other; CREATE TABLE other.visits (LIKE visits)")
		job.Source, job.Query, job.Incremental = "", "SELECT visitor, at, "+test.page+" AS page FROM visits", true
		f.load(job)
		f.addVisits("visits", 1500, 3000, "true")
		f.Run("ALTER DATABASE " + f.Name + " SET " + test.setting + " = " + test.value)
		f.warned(job, test.setting)
		f.Run("ALTER DATABASE " + f.Name + " RESET ALL")
		f.mustEqualFullLoad(job)
	}
}

func TestATargetEmptiedDuringARunIsNotHalfFilled(t *testing.T) {
	forBothTargets(t, func(t *testing.T, f *fixture) {
		job := f.visits(100)
		job.Incremental = true
		f.load(job)
		f.addVisits("visits", 100, 200, "true")
		disturbed := job
		var once sync.Once
		disturbed.Progress = func(int64, int64) { once.Do(func() { execute(t, f.target, "DELETE FROM reach") }) }
		f.refusedAs(postgres.ErrConflict, disturbed, "emptied")
		f.load(job)
		f.mustEqualFullLoad(job)
	})
}

func TestATargetIsNotLoadedFromItself(t *testing.T) {
	f := newFixture(t, true)
	job := f.visits(1000)
	job.Bucket = time.Hour
	f.load(job)
	const digest = "SELECT md5(string_agg(sketch::text, '' ORDER BY page, bucket)) FROM reach"
	before := f.Text(digest)
	job.Source, job.Item, job.Time = job.Target, "sketch", "bucket"
	f.refused(job, "is also the source")
	if f.Text(digest) != before {
		t.Error("the target has changed")
	}
}
