//go:build linux

package main_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"syscall"
	"testing"
	"time"
)

// endless keeps a backend busy, mostly in Go.
const endless = `SELECT distinct_window(n, n, 0.05, 'method=sepcsa') FROM (SELECT generate_series(1, 1e15::bigint) AS n) numbers`

func (db database) stillCounts() {
	db.tb.Helper()
	db.gives("SELECT distinct_count(distinct_window(n, n)) FROM generate_series(1, 200) n", "200")
}

func (db database) pid() uint32 { return db.PgConn().PID() }

// start runs a query in the background, and returns once the server shows the
// backend in a state, given as a condition on pg_stat_activity.
func (db database) start(query, state string) (outcome func() error) {
	db.tb.Helper()
	observer, done := db.another(), make(chan error, 1)
	go func() { done <- db.try(query) }()
	there := fmt.Sprintf("SELECT count(*) FROM pg_stat_activity WHERE pid = %d AND %s", db.pid(), state)
	for deadline := time.Now().Add(time.Minute); observer.Text(there) == "0"; time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			db.tb.Fatalf("%s never came to %s", query, state)
		}
	}
	return func() error {
		select {
		case err := <-done:
			return err
		case <-time.After(time.Minute):
			return fmt.Errorf("%s is still running", query)
		}
	}
}

const underWay = "state = 'active' AND clock_timestamp() - query_start > '30ms'"

func TestStatementTimeout(t *testing.T) {
	db := newDatabase(t)
	// The first of these may strike while the library loads.
	for _, timeout := range []int{1, 2, 5, 50} {
		db.fails(fmt.Sprintf("SET LOCAL statement_timeout = %d; %s", timeout, endless), "57014", "statement timeout")
	}
	db.stillCounts()
}

func TestCancelAndTerminate(t *testing.T) {
	db := newDatabase(t)
	admin := db.another()
	for range 3 {
		outcome := db.start(endless, underWay)
		admin.Run("SELECT pg_cancel_backend($1)", db.pid())
		wantError(t, outcome(), "57014", "user request")
		db.stillCounts()
	}
	outcome := db.start(endless, underWay)
	admin.Run("SELECT pg_terminate_backend($1)", db.pid())
	wantError(t, outcome(), "57P01", "administrator command")
	admin.stillCounts()
}

func TestErrorsInWorkersAndSubtransactions(t *testing.T) {
	db := newDatabase(t)
	db.Run(visits + inParallel)
	const query = `SELECT distinct_window(x, CASE WHEN x = %d THEN 'never' ELSE '2026-03-01' END) FROM visits`
	db.plans(fmt.Sprintf(query, -1), `Partial Mode: "Partial"`, "Workers Launched: 2")
	db.fails(fmt.Sprintf(query, 4999), "22023", `time "never" is not a time`)
	db.fails(`SET LOCAL statement_timeout = 100; SELECT distinct_window(a.x, b.t, 0.05, 'method=sepcsa') FROM visits a, visits b`, "57014", "timeout")

	// An aggregate goes on around others that fail.
	db.Run(serially + `; CREATE FUNCTION survives(n int) RETURNS int LANGUAGE plpgsql AS $$ BEGIN
		RETURN (SELECT distinct_count(distinct_window(i, CASE WHEN i < 5000 THEN '1' ELSE 'never' END)) FROM generate_series(1, 5000) i);
		EXCEPTION WHEN invalid_parameter_value THEN RETURN n;
		END $$`)
	db.gives("SELECT distinct_exact(survives(n)) FROM generate_series(1, 20) n", "20")
}

// An aggregate declared on a scalar function makes Go follow a nil pointer, which
// reaches its runtime as a signal.
func TestAPanicIsAnError(t *testing.T) {
	db := newDatabase(t)
	db.Run(`CREATE FUNCTION _distinct_count_step(internal, int) RETURNS internal AS '$libdir/lastseen', 'lastseen_step' LANGUAGE C;
		CREATE AGGREGATE broken(int) (SFUNC = _distinct_count_step, STYPE = internal, FINALFUNC = _distinct_window_result)`)
	for range 2 {
		db.fails("SELECT broken(1)", "XX000", "nil pointer dereference")
		db.stillCounts()
	}
}

// Anyone may call the parts of an aggregate, but cannot make up a state for them.
func TestPartsOfAggregatesAreHarmless(t *testing.T) {
	db := newDatabase(t)
	for _, call := range []string{"_distinct_window_step(NULL, 1, 1)", "_distinct_exact_leave(NULL, 1)", "_distinct_merge_combine(NULL, NULL)"} {
		if db.try("SELECT "+call) == nil {
			t.Errorf("%s was taken", call)
		}
	}
	// Newer versions of Postgres refuse these themselves.
	_ = db.try(`SELECT _distinct_exact_result(_lastseen_deserialize('\x0102', NULL)), _lastseen_serialize(NULL)`)
	db.stillCounts()
}

func TestLatchesStillWakeTheBackend(t *testing.T) {
	db := newDatabase(t)
	other := db.another()
	db.stillCounts()
	db.Run("LISTEN news")
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	// Of several threads, the kernel might pick the right one by luck.
	for i := range 20 {
		other.Run("NOTIFY news")
		if _, err := db.WaitForNotification(ctx); err != nil {
			t.Fatalf("notification %d: %v", i, err)
		}
		// Another process sets the latch of one that waits for its lock.
		other.Run("SELECT pg_advisory_lock(1); SELECT 1")
		db.Run("SET deadlock_timeout = '1h'")
		done := make(chan error)
		go func() {
			_, err := db.Exec(ctx, "SELECT distinct_count(NULL), pg_advisory_xact_lock(1)")
			done <- err
		}()
		for other.Text("SELECT count(*) FROM pg_locks WHERE NOT granted") == "0" && ctx.Err() == nil {
			time.Sleep(time.Millisecond)
		}
		other.Run("SELECT pg_advisory_unlock(1)")
		if err := <-done; err != nil {
			t.Fatalf("lock %d: %v", i, err)
		}
	}
	outcome := db.start("SELECT pg_sleep(3600)", "wait_event = 'PgSleep'")
	other.Run("SELECT pg_cancel_backend($1)", db.pid())
	wantError(t, outcome(), "57014", "user request")
}

// status reads a field of a process's or a thread's status in /proc.
func status(tb testing.TB, folder, field string, base int) uint64 {
	tb.Helper()
	text, err := os.ReadFile(filepath.Join(folder, "status"))
	match := regexp.MustCompile(`(?m)^` + field + `:\s+(\w+)`).FindSubmatch(text)
	if match == nil {
		tb.Fatalf("%s has no %s: %v", folder, field, err)
	}
	n, err := strconv.ParseUint(string(match[1]), base, 64)
	if err != nil {
		tb.Fatal(err)
	}
	return n
}

func (db database) proc() string { return fmt.Sprintf("/proc/%d", db.pid()) }

func signalSet(signals ...syscall.Signal) (set uint64) {
	for _, signal := range signals {
		set |= 1 << (signal - 1)
	}
	return set
}

func TestSignalsStayWithTheBackend(t *testing.T) {
	db := newDatabase(t)
	const byGo = 1<<(11-1) | 1<<(7-1) | 1<<(33-1) // SIGSEGV, SIGBUS, and the C library's own for threads
	state := func() [3]uint64 {
		return [3]uint64{status(t, db.proc(), "SigBlk", 16), status(t, db.proc(), "SigIgn", 16) &^ byGo, status(t, db.proc(), "SigCgt", 16) &^ byGo}
	}
	before := state()
	db.Run("SELECT distinct_exact(n) FROM generate_series(1, 200000) n")
	if after := state(); after != before {
		t.Errorf("the blocked, ignored and caught signals were %x, and are %x", before, after)
	}

	threads, _ := filepath.Glob(db.proc() + "/task/*")
	if len(threads) < 2 {
		t.Fatalf("the threads are %v", threads)
	}
	used := signalSet(syscall.SIGHUP, syscall.SIGINT, syscall.SIGQUIT, syscall.SIGTERM, syscall.SIGALRM, syscall.SIGUSR1, syscall.SIGUSR2, syscall.SIGURG)
	for _, thread := range threads {
		blocked := status(t, thread, "SigBlk", 16)
		if filepath.Base(thread) != filepath.Base(db.proc()) && blocked&used != used {
			t.Errorf("thread %s takes the signals %x", thread, used&^blocked)
		}
	}
}

func TestFastShutdownAndPreloading(t *testing.T) {
	db := newDatabase(t)
	shim := filepath.Join(root, db.Text("SELECT setting FROM pg_config WHERE name = 'PKGLIBDIR'"), "lastseen.so")
	db.Run("ALTER SYSTEM SET shared_preload_libraries = '" + shim + "'")
	idle := db.another()
	idle.stillCounts()
	outcome := db.start(endless, underWay)
	server.Restart(t)
	wantError(t, outcome(), "57P01", "administrator command")
	if !regexp.MustCompile(`(?s)fast shutdown.*database system is shut down.*database system was shut down at`).MatchString(server.Log(t)) {
		t.Errorf("the shutdown was not clean:\n%s", server.Log(t))
	}

	db = db.another()
	db.gives("SHOW lastseen.max_memory", "512MB")
	db.Run(visits + inParallel)
	db.gives("SELECT distinct_exact(x) FROM visits", "5000")
	db.Run("ALTER SYSTEM RESET shared_preload_libraries")
	server.Restart(t)
}

func TestDumpAndRestore(t *testing.T) {
	from, to := newDatabase(t), emptyDatabase(t)
	from.Run(visits + `CREATE SCHEMA tools; ALTER EXTENSION lastseen SET SCHEMA tools; SET search_path = public, tools;
		CREATE TABLE reach (g int, s bytea, total bigint GENERATED ALWAYS AS (distinct_count(s, '2026-03-02')) STORED);
		CREATE INDEX ON reach (distinct_count(s, timestamptz '2026-03-05Z'));
		INSERT INTO reach SELECT g, distinct_window(x, t) FROM visits GROUP BY g;
		CREATE VIEW built AS SELECT g, distinct_window(distinct_tuple(x, 'a'), '2026-03-01', NULL, 'exact=9'), distinct_exact(NULL) FROM visits GROUP BY g;
		CREATE MATERIALIZED VIEW whole AS SELECT distinct_add(distinct_union(distinct_merge(s), NULL), 'a', '2026-04-01') FROM reach`)
	dump := filepath.Join(t.TempDir(), "dump")
	for _, command := range [][]string{
		{"pg_dump", "--format=custom", "--file", dump, from.URL},
		{"pg_restore", "--exit-on-error", "--dbname", to.URL, dump},
	} {
		if output, err := exec.Command(server.Client(command[0]), command[1:]...).CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", command[0], err, output)
		}
	}
	for _, name := range []string{"reach", "built", "whole"} {
		to.gives(digest("TABLE "+name), from.Text(digest("TABLE "+name)))
	}
	to.Run("DROP EXTENSION lastseen CASCADE")
	to.gives("SELECT count(s) FROM reach", "7")
}
