package postgres_test

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	_ "github.com/jackc/pgx/v5/stdlib"

	"github.com/lastseen-sql/lastseen/engines/postgres"
	"github.com/lastseen-sql/lastseen/engines/sqlite"
	"github.com/lastseen-sql/lastseen/internal/postgres/pgwire"
	"github.com/lastseen-sql/lastseen/internal/testkit/pgtest"
)

var server pgtest.Server

func TestMain(m *testing.M) {
	if err := sqlite.Register(); err != nil {
		panic(err)
	}
	if job := os.Getenv(childJobVariable); job != "" {
		runChild(job)
		return
	}
	server.Main(m)
}

// fixture is a source database and a place for targets.
type fixture struct {
	*pgtest.Database
	t      *testing.T
	into   string
	target *sql.DB
}

func newFixture(t *testing.T, intoPostgres bool) *fixture {
	f := &fixture{Database: server.NewDatabase(t), t: t}
	if intoPostgres {
		// No cached plans: targets change their columns.
		f.into, f.target = f.URL, open(t, "pgx", f.URL+"&default_query_exec_mode=describe_exec")
	} else {
		f.into = filepath.Join(t.TempDir(), "sketches.db")
		f.target = open(t, "sqlite", f.into+"?_pragma=busy_timeout(10000)")
	}
	return f
}

func forBothTargets(t *testing.T, test func(*testing.T, *fixture)) {
	t.Run("SQLite", func(t *testing.T) { test(t, newFixture(t, false)) })
	t.Run("Postgres", func(t *testing.T) { test(t, newFixture(t, true)) })
}

func (f *fixture) intoPostgres() bool { return f.into == f.URL }

// visits makes a source table, and returns the job that loads it. Visit i is
// i minutes into March 2020, and every seventh has no page.
func (f *fixture) visits(rows int) postgres.Job {
	f.Run("CREATE TABLE visits (visitor int, at timestamptz, page text)")
	f.addVisits("visits", 0, rows, "true")
	return postgres.Job{From: f.URL, Source: "visits", Item: "visitor", Time: "at", By: []string{"page"}, Into: f.into, Target: "reach"}
}

func (f *fixture) addVisits(table string, from, to int, condition string) {
	f.Run(fmt.Sprintf(`INSERT INTO %s SELECT i * 7919 %% 5003, '2020-03-01 00:00Z'::timestamptz + i * interval '1 minute', '/' || nullif(i %% 7, 0)
		FROM generate_series(%d, %d) i WHERE %s`, table, from, to-1, condition))
}

func (f *fixture) load(job postgres.Job) postgres.Summary {
	f.t.Helper()
	summary, err := postgres.Load(f.t.Context(), job)
	if err != nil {
		f.t.Fatal(err)
	}
	return summary
}

// refused runs a job that must fail with a message holding all the phrases, and returns it.
func (f *fixture) refused(job postgres.Job, phrases ...string) string {
	f.t.Helper()
	return f.refusedAs(nil, job, phrases...)
}

func (f *fixture) refusedAs(cause error, job postgres.Job, phrases ...string) string {
	f.t.Helper()
	_, err := postgres.Load(f.t.Context(), job)
	if err == nil || cause != nil && !errors.Is(err, cause) {
		f.t.Fatalf("got the error %v; want %v with %q", err, cause, phrases)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			f.t.Errorf("no %q in the error: %v", phrase, err)
		}
	}
	return err.Error()
}

func (f *fixture) stored(table string) sketches {
	f.t.Helper()
	return readSketches(f.t, f.target, "SELECT * FROM "+pgwire.Quote(table))
}

// mustEqualFullLoad compares the job's target with one loaded afresh by one worker.
func (f *fixture) mustEqualFullLoad(job postgres.Job) {
	f.t.Helper()
	got := f.stored(job.Target)
	job.Target, job.Incremental, job.Overlap, job.Workers, job.Memory, job.Progress = "full", false, 0, 1, 0, nil
	f.load(job)
	got.mustEqual(f.t, f.stored("full"))
}

// await polls until a query on the source gives true.
func (f *fixture) await(query string) {
	f.t.Helper()
	for deadline := time.Now().Add(time.Minute); f.Text(query) != "t"; time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			f.t.Fatalf("never true: %s", query)
		}
	}
}

func open(t *testing.T, driver, address string) *sql.DB {
	db, err := sql.Open(driver, address)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	return db
}

func execute(t *testing.T, db *sql.DB, statement string, args ...any) {
	t.Helper()
	if _, err := db.Exec(statement, args...); err != nil {
		t.Fatalf("%s: %v", statement, err)
	}
}

// scratchSQLite is a database in memory, where distinct_window gives the expected bytes.
func scratchSQLite(t *testing.T) *sql.DB {
	db := open(t, "sqlite", ":memory:")
	db.SetMaxOpenConns(1)
	return db
}

// sketches maps a row's leading columns, as text, to its last.
type sketches map[string][]byte

func readSketches(t *testing.T, db *sql.DB, query string) sketches {
	t.Helper()
	rows, err := db.Query(query)
	if err != nil {
		t.Fatalf("%s: %v", query, err)
	}
	defer rows.Close()
	names, _ := rows.Columns()
	all := sketches{}
	for rows.Next() {
		key := make([]any, len(names)-1)
		var into []any
		for i := range key {
			into = append(into, &key[i])
		}
		var blob []byte
		if err := rows.Scan(append(into, &blob)...); err != nil {
			t.Fatal(err)
		}
		for i, value := range key {
			if at, ok := value.(time.Time); ok {
				key[i] = at.UTC().Format("2006-01-02 15:04:05.999999")
			}
		}
		text := strings.TrimSuffix(fmt.Sprintln(key...), "\n")
		if all[text] != nil {
			t.Errorf("%s: group %s is there twice", query, text)
		}
		all[text] = blob
	}
	if err := rows.Err(); err != nil {
		t.Fatal(err)
	}
	return all
}

func (got sketches) mustEqual(t *testing.T, want sketches) {
	t.Helper()
	if len(got) != len(want) || len(want) == 0 {
		t.Fatalf("%d groups, want %d", len(got), len(want))
	}
	for key, blob := range want {
		if !bytes.Equal(got[key], blob) {
			t.Fatalf("group %q: its %d bytes differ from the %d expected", key, len(got[key]), len(blob))
		}
	}
}
