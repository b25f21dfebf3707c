package postgres_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/engines/postgres"
	"github.com/lastseen-sql/lastseen/internal/postgres/pgwire"
	"github.com/lastseen-sql/lastseen/internal/spec"
	"github.com/lastseen-sql/lastseen/sketch"
)

// reader makes a role with no rights but the grants, and returns its URL.
func (f *fixture) reader(name, attributes string, grants ...string) string {
	role := f.Name + "_" + name
	f.Run("CREATE ROLE " + role + " LOGIN PASSWORD 'hunter2' " + attributes)
	for _, grant := range grants {
		f.Run("GRANT " + grant + " TO " + role)
	}
	return f.URLFor(role, "hunter2")
}

func TestWorkersReadEveryRowOnce(t *testing.T) {
	f := newFixture(t, false)
	job := f.visits(9000)
	f.load(job)
	want := f.stored("reach")
	f.Run(`CREATE TABLE parts (LIKE visits) PARTITION BY RANGE (at);
		CREATE TABLE early PARTITION OF parts FOR VALUES FROM (MINVALUE) TO ('2020-03-02');
		CREATE TABLE empty PARTITION OF parts FOR VALUES FROM ('2021-01-01') TO (MAXVALUE);
		CREATE TABLE rest PARTITION OF parts DEFAULT PARTITION BY LIST (page);
		CREATE TABLE first_page PARTITION OF rest FOR VALUES IN ('/1');
		CREATE TABLE other_pages PARTITION OF rest DEFAULT;
		INSERT INTO parts TABLE visits;
		CREATE TABLE parent AS SELECT * FROM visits WHERE visitor < 100;
		CREATE TABLE child () INHERITS (parent);
		INSERT INTO child SELECT * FROM visits WHERE visitor >= 100;
		CREATE VIEW seen AS TABLE visits;
		CREATE MATERIALIZED VIEW kept AS TABLE visits;
		CREATE TABLE some_columns AS TABLE visits`)
	reader := f.reader("reader", "", "SELECT ON visits, parts, parent, seen, kept", "SELECT (visitor, at, page) ON some_columns")
	limited := f.reader("limited", "CONNECTION LIMIT 2", "SELECT ON visits")
	for _, test := range []struct {
		from, source, query string
		workers             int
		why                 string
	}{
		{reader, "visits", "", 4, ""},
		{reader, "parts", "", 4, ""},
		{reader, "parent", "", 4, ""},
		{reader, "seen", "", 1, "not a table"},
		{reader, "kept", "", 1, "not a table"},
		{reader, "some_columns", "", 1, "SELECT on the whole table"},
		{reader, "", "WITH v AS (TABLE visits) SELECT * FROM v -- all of it", 1, "query"},
		{reader, "", "SELECT * FROM visits;\n", 1, "query"},
		{limited, "visits", "", 2, "too many connections"},
	} {
		job.From, job.Source, job.Query, job.Workers = test.from, test.source, test.query, 4
		summary := f.load(job)
		if summary.Rows != 9000 || summary.Workers != test.workers ||
			!strings.Contains(summary.FewerWorkers, test.why) || (test.why == "") != (summary.FewerWorkers == "") {
			t.Errorf("%s%s: %+v", test.source, test.query, summary)
		}
		f.stored("reach").mustEqual(t, want)
	}
}

func TestWorkersShareOneSnapshot(t *testing.T) {
	f := newFixture(t, false)
	job := f.visits(9000)
	f.load(job)
	want := f.stored("reach")

	// The load has its snapshot at the first report, and the further workers
	// connect only after that.
	var once sync.Once
	job.Progress = func(int64, int64) { once.Do(func() { f.Run("UPDATE visits SET visitor = -visitor") }) }
	job.Workers = 4
	summary := f.load(job)
	if summary.Workers != 4 {
		t.Fatalf("%+v", summary)
	}
	f.stored("reach").mustEqual(t, want)
}

func TestALoadWaitsForARefillAndSeesIt(t *testing.T) {
	f := newFixture(t, false)
	job := f.visits(10)
	for _, job.Workers = range []int{1, 2} {
		refill := f.Another()
		refill.Run("BEGIN; TRUNCATE visits; INSERT INTO visits SELECT i, '2020-01-01' FROM generate_series(1, 500) i")
		done := f.loadInBackground(t.Context(), job)
		f.await(someoneWaits)
		refill.Run("COMMIT")
		result := <-done
		if result.err != nil || result.Rows != 500 {
			t.Errorf("%d workers: %+v", job.Workers, result)
		}
	}
}

func TestGroupsBeyondTheBudgetAreFlushedAndMerged(t *testing.T) {
	f := newFixture(t, false)
	job := f.visits(60_000)
	job.Workers, job.Memory = 3, 64<<10
	for _, job.Bucket = range []time.Duration{0, time.Hour} {
		summary := f.load(job)
		if summary.Flushes < 10 {
			t.Errorf("%d flushes", summary.Flushes)
		}
		f.mustEqualFullLoad(job)
	}
	for _, name := range []string{"TMPDIR", "TMP"} {
		t.Setenv(name, f.into+".missing")
	}
	f.refused(job, "temporary file", ".missing")
}

func TestEveryMethodGivesTheSameBytesAsSQLite(t *testing.T) {
	f, oracle := newFixture(t, false), scratchSQLite(t)
	job := f.visits(0)
	job.Eps, job.Workers, job.Memory, job.Incremental, job.Overlap = 0.2, 2, 1, true, time.Hour
	for _, method := range spec.Methods(sketch.KindWindow) {
		job.Target, job.Options = method.Name, "method="+method.Name
		f.Run("TRUNCATE visits")
		for from := 0; from < 10_000; from += 5000 {
			f.addVisits("visits", from, from+5000, "true")
			f.load(job)
		}
		f.stored(job.Target).mustEqual(t, readSketches(t, oracle, `
			WITH RECURSIVE numbers (i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM numbers WHERE i < 9999)
			SELECT '/' || nullif(i % 7, 0), distinct_window(i * 7919 % 5003, unixepoch('2020-03-01') + 60 * i, 0.2, '`+job.Options+`')
			FROM numbers GROUP BY 1`))
	}
}

func TestProgressCountsUpToTheRows(t *testing.T) {
	f := newFixture(t, false)
	job := f.visits(40_000)
	f.Run("ANALYZE visits")
	var alone sync.Mutex
	var calls, last int64
	job.Workers = 2
	job.Progress = func(read, expected int64) {
		if !alone.TryLock() {
			t.Error("two calls at once")
			return
		}
		defer alone.Unlock()
		if read < last || expected != 40_000 {
			t.Errorf("%d of %d, after %d", read, expected, last)
		}
		calls, last = calls+1, read
	}
	f.load(job)
	if last != 40_000 || calls < 3 {
		t.Errorf("%d calls, the last with %d rows", calls, last)
	}
}

func TestAnyNameWorksAsAName(t *testing.T) {
	forBothTargets(t, func(t *testing.T, f *fixture) {
		f.load(f.visits(100))
		want := f.stored("reach")
		for _, name := range []string{"Order Items", "select", `x"; DROP TABLE visits; --`, `it's $1 ? %s \`, "naïve ☃"} {
			q := func(suffix string) string { return pgwire.Quote(name + suffix) }
			f.Run(fmt.Sprintf("CREATE TABLE %s (%s, %s, %s) AS TABLE visits", q(""), q(" i"), q(" t"), q(" g")))
			job := postgres.Job{From: f.URL, Source: name, Item: name + " i", Time: name + " t", By: []string{name + " g"},
				Into: f.into, Target: name + " out", Workers: 2, Incremental: true}
			f.load(job)
			job.Source, job.Item, job.Target = "public."+q(""), q(" i"), q(" out")
			summary := f.load(job)
			if summary.Rows != 1 {
				t.Errorf("%s: the second run read %d rows", name, summary.Rows)
			}
			f.stored(name+" out").mustEqual(t, want)
		}

		f.Run(`CREATE SCHEMA sales; CREATE TABLE sales.visits AS TABLE visits; CREATE TABLE "v1.2" AS TABLE visits; TRUNCATE visits`)
		for _, source := range []string{"sales.visits", "SALES.Visits", "v1.2"} {
			f.load(postgres.Job{From: f.URL, Source: source, Item: "VISITOR", Time: "at", By: []string{"page"}, Into: f.into, Target: "sales.reach"})
			table := map[bool]string{true: "sales.reach", false: `"sales.reach"`}[f.intoPostgres()]
			readSketches(t, f.target, "SELECT * FROM "+table).mustEqual(t, want)
		}
	})
}

func TestBadJobsNameTheCause(t *testing.T) {
	f := newFixture(t, true)
	good := f.visits(10)
	f.Run("CREATE VIEW clash AS SELECT *, 1 AS sketch, 2 AS bucket FROM visits; CREATE SEQUENCE counter")
	query := func(text string) func(*postgres.Job) { return func(j *postgres.Job) { j.Source, j.Query = "", text } }
	for phrase, spoil := range map[string]func(*postgres.Job){
		"needs From":                  func(j *postgres.Job) { j.From = "" },
		"either Source or Query":      func(j *postgres.Job) { j.Query = "TABLE visits" },
		"Overlap":                     func(j *postgres.Job) { j.Overlap = time.Hour },
		"whole number of micro":       func(j *postgres.Job) { j.Bucket = 1 },
		"negative":                    func(j *postgres.Job) { j.Workers = -1 },
		"eps 7":                       func(j *postgres.Job) { j.Eps = 7 },
		"colour":                      func(j *postgres.Job) { j.Options = "colour=red" },
		`no table or view "visit"`:    func(j *postgres.Job) { j.Source = "visit" },
		`are "visitor", "at", "page"`: func(j *postgres.Job) { j.Item = "user" },
		`two columns named "page"`:    func(j *postgres.Job) { j.By = []string{"page", "page"} },
		`two columns named "sketch"`:  func(j *postgres.Job) { j.Source, j.By = "clash", []string{"sketch"} },
		`two columns named "bucket"`:  func(j *postgres.Job) { j.Source, j.By, j.Bucket = "clash", []string{"bucket"}, time.Hour },
		"reserved":                    func(j *postgres.Job) { j.Target = "public._lastseen_loads" },
		"63 bytes":                    func(j *postgres.Job) { j.Target = strings.Repeat("x", 64) },
		`schema "nowhere"`:            func(j *postgres.Job) { j.Target = "nowhere.reach" },
		"denied for table visits":     func(j *postgres.Job) { j.From = f.reader("stranger", "") },
		"denied for schema public":    func(j *postgres.Job) { j.Into = f.reader("guest", "") },
		"password authentication":     func(j *postgres.Job) { j.From = f.URLFor("admin", "hunter2") },
		"not a Postgres URL":          func(j *postgres.Job) { j.Into = "postgress://admin:hunter2@127.0.0.1/db" },
		"is a folder":                 func(j *postgres.Job) { j.Into = t.TempDir() },
		"not addresses":               func(j *postgres.Job) { j.Target = f.URL },
		"zero byte":                   func(j *postgres.Job) { j.Target = "a\x00b" },
		"check the unit option":       query("SELECT visitor, -9e10 AS at, page FROM visits"),
		"syntax error":                query("SELEC 1"),
		"multiple commands":           query("TABLE visits; DROP TABLE visits"),
		"read-only transaction":       query("SELECT nextval('counter') AS visitor, at, page FROM visits"),
		"division by zero":            query("SELECT 1 / (9 - row_number() OVER ()) AS visitor, at, page FROM visits"),
	} {
		job := good
		spoil(&job)
		text := f.refused(job, phrase)
		if strings.Contains(text, "hunter2") || strings.Contains(text, f.Password) {
			t.Errorf("a password in %s", text)
		}
	}
	if tables := f.Text("SELECT string_agg(tablename, ' ') FROM pg_tables WHERE schemaname = 'public'"); tables != "visits" {
		t.Errorf("the failed jobs left the tables %s", tables)
	}
}
