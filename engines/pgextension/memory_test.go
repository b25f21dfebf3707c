//go:build linux

package main_test

import (
	"fmt"
	"strconv"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
)

// ownMiB is the memory that a backend does not share.
func (db database) ownMiB() float64 {
	return float64(status(db.tb, db.proc(), "RssAnon", 10)) / 1024
}

// shrinksTo gives an idle backend time to return its garbage.
func (db database) shrinksTo(mebibytes float64) {
	db.tb.Helper()
	for deadline := time.Now().Add(20 * time.Second); db.ownMiB() > mebibytes; time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			db.tb.Fatalf("the backend keeps %.1f MiB, and should have at most %.1f", db.ownMiB(), mebibytes)
		}
	}
}

// Each query leaves Go 100 KB or more to free, so a leak is over 100 MB.
func TestFailedAggregatesLeaveNothing(t *testing.T) {
	db := newDatabase(t)
	db.Run(serially + `; SET enable_sort = off; SET work_mem = '1GB'; SET log_min_messages = fatal;
		CREATE TABLE numbers AS SELECT generate_series(1, 4200) AS n`)
	// By the row that fails, a queue of rows has gone to Go and another waits.
	const query = `SELECT distinct_window(n, CASE WHEN n < 4190 THEN n ELSE %s END) FROM numbers GROUP BY n %% 300`
	endings := [][3]string{
		{"n * 'Infinity'::float8", "22023", "outside the years"},
		{"n / (n - n)", "22012", "division by zero"},
		{"pg_cancel_backend(pg_backend_pid())::int + length(pg_sleep(60)::text)", "57014", "user request"},
	}
	fail := func(times int) {
		for i := range times {
			ending := endings[i%len(endings)]
			db.fails(fmt.Sprintf(query, ending[0]), ending[1], ending[2])
		}
	}
	fail(150)
	before := db.ownMiB()
	fail(1000)
	db.shrinksTo(before + 3)
	db.gives("SELECT count(*) FROM pg_backend_memory_contexts WHERE name LIKE 'lastseen%'", "0")
}

func TestMemoryIsCappedAndGivenBack(t *testing.T) {
	db := newDatabase(t)
	db.stillCounts()
	idle := db.ownMiB()
	db.Run(serially + "; SET lastseen.max_memory = '16MB'; SET work_mem = '100GB'; SET enable_sort = off")
	const numbers = " FROM (SELECT generate_series(1, %d) AS n) numbers"
	grouped := "SELECT count(s) FROM (SELECT distinct_window(n, n) AS s" + numbers + " GROUP BY n / 2) groups"
	for _, query := range []string{
		fmt.Sprintf(grouped, int(1e15)),
		fmt.Sprintf("SELECT distinct_exact(n)"+numbers, int(1e15)),
		fmt.Sprintf("SELECT distinct_updates(n, 1, 0.005)"+numbers+" GROUP BY n %% 500", int(1e15)),
	} {
		db.fails(query, "53400", "lastseen.max_memory (16 MB)")
	}
	if peak := float64(status(t, db.proc(), "VmHWM", 10)) / 1024; peak > 100 {
		t.Errorf("the backend took %.0f MiB", peak)
	}

	// The error's advice works, and so does spilling by the declared size of a state.
	db.Run("SET work_mem = '4MB'")
	db.gives(fmt.Sprintf(grouped, 99_999), "50000")
	db.Run("SET enable_sort = on; SET enable_hashagg = off")
	db.gives(fmt.Sprintf(grouped, 99_999), "50000")

	db.Run("RESET lastseen.max_memory")
	db.gives(fmt.Sprintf("SELECT distinct_exact(n)"+numbers, 1_000_000), "1000000")
	db.shrinksTo(idle + 10)

	db.Run("CREATE ROLE analyst; SET ROLE analyst")
	db.fails("SET lastseen.max_memory = '1TB'", "42501", "permission denied")
	db.Run("RESET ROLE; DROP ROLE analyst")
}

func TestThePlannerKnowsTheSizeOfASketch(t *testing.T) {
	declared, err := strconv.Atoi(newDatabase(t).Text(`SELECT aggtransspace FROM pg_aggregate WHERE aggfnoid = 'distinct_window("any", "any")'::regprocedure`))
	if err != nil {
		t.Fatal(err)
	}
	s, err := pcsa.New(sketch.Params{})
	if err != nil {
		t.Fatal(err)
	}
	for n := range int64(1000) {
		s.Add(sketch.HashInt(n), n)
	}
	if size := s.Size(); size > 2*declared || declared > 2*size {
		t.Errorf("a sketch of 1,000 items takes %d bytes, and the planner is told %d", size, declared)
	}
}
