package postgres_test

import (
	"bufio"
	"context"
	"database/sql/driver"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"sync"
	"testing"
	"time"

	modernc "modernc.org/sqlite"

	"github.com/lastseen-sql/lastseen/engines/postgres"
)

const (
	childJobVariable = "LASTSEEN_TEST_CHILD_JOB"
	someoneWaits     = "SELECT count(*) > 0 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
	loadersHaveLeft  = "SELECT count(*) = 0 FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'lastseen'"
	cutLoaders       = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'lastseen'"
)

type outcome struct {
	postgres.Summary
	err error
}

func (f *fixture) loadInBackground(ctx context.Context, job postgres.Job) <-chan outcome {
	done := make(chan outcome, 1)
	go func() {
		summary, err := postgres.Load(ctx, job)
		done <- outcome{summary, err}
	}()
	return done
}

// childJob is a job that can be written as JSON.
type childJob struct {
	postgres.Job
	Progress         struct{}
	HangWhileReading bool
}

// runChild is a process that loads until it is killed. SQLite triggers in it can call hang().
func runChild(text string) {
	hang := func() {
		fmt.Println("hanging")
		time.Sleep(time.Minute)
		os.Exit(1)
	}
	modernc.MustRegisterScalarFunction("hang", 0, func(*modernc.FunctionContext, []driver.Value) (driver.Value, error) {
		hang()
		return nil, nil
	})
	var child childJob
	err := json.Unmarshal([]byte(text), &child)
	if child.HangWhileReading {
		child.Job.Progress = func(read, _ int64) {
			if read > 0 {
				hang()
			}
		}
	}
	if err == nil {
		_, err = postgres.Load(context.Background(), child.Job)
	}
	fmt.Println("ended:", err)
}

// kill runs a job in a process of its own, and kills that while it reads or
// when it has written every sketch and is about to move the mark.
func (f *fixture) kill(job postgres.Job, whileReading bool) {
	blockInPostgres := !whileReading && f.intoPostgres()
	if blockInPostgres {
		defer f.blockTheMark()()
	} else if !whileReading {
		execute(f.t, f.target, "CREATE TRIGGER hold BEFORE INSERT ON _lastseen_loads BEGIN SELECT hang(); END")
		defer execute(f.t, f.target, "DROP TRIGGER hold")
	}
	text, _ := json.Marshal(childJob{Job: job, HangWhileReading: whileReading})
	child := exec.CommandContext(f.t.Context(), os.Args[0])
	child.Env = append(os.Environ(), childJobVariable+"="+string(text))
	output, _ := child.StdoutPipe()
	if err := child.Start(); err != nil {
		f.t.Fatal(err)
	}
	if blockInPostgres {
		f.await(someoneWaits)
	} else if line, _ := bufio.NewReader(output).ReadString('\n'); line != "hanging\n" {
		f.t.Errorf("the child said %q", line)
	}
	if child.Process.Kill() != nil || child.Wait() == nil {
		f.t.Error("the child was not killed")
	}
}

func (f *fixture) blockTheMark() (release func()) {
	blocker := f.Another()
	blocker.Run("BEGIN; LOCK TABLE _lastseen_loads IN SHARE MODE")
	return func() { blocker.Run("ROLLBACK") }
}

func TestAStoppedRunLeavesTheTargetWholeAndARerunFinishes(t *testing.T) {
	forBothTargets(t, func(t *testing.T, f *fixture) {
		job := f.visits(100)
		job.Workers, job.Bucket, job.Memory = 2, 24*time.Hour, 256<<10
		f.load(job)
		want := f.stored("reach")
		f.addVisits("visits", 100, 25_000, "true")

		stopWhileReading := func(job postgres.Job, stop func(cancel func())) error {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			var once sync.Once
			job.Progress = func(int64, int64) { once.Do(func() { stop(cancel) }) }
			_, err := postgres.Load(ctx, job)
			return err
		}
		for _, job.Incremental = range []bool{false, true} {
			f.kill(job, true)
			f.kill(job, false)
			if err := stopWhileReading(job, func(cancel func()) { cancel() }); !errors.Is(err, context.Canceled) {
				t.Errorf("cancelled: %v", err)
			}
			if stopWhileReading(job, func(func()) { f.Run(cutLoaders); f.await(loadersHaveLeft) }) == nil {
				t.Error("no error for the source's lost connections")
			}
			if f.intoPostgres() {
				release := f.blockTheMark()
				done := f.loadInBackground(t.Context(), job)
				f.await(someoneWaits)
				f.stored("reach").mustEqual(t, want) // readers do not wait for a load
				f.Run(cutLoaders)
				if (<-done).err == nil {
					t.Error("no error for the target's lost connection")
				}
				release()
			}
			f.await(loadersHaveLeft)
			f.stored("reach").mustEqual(t, want)
		}
		rows := f.load(job).Rows
		if rows != 25_000-99 {
			t.Errorf("the rerun read %d rows", rows)
		}
		f.mustEqualFullLoad(job)
	})
}

func TestARunThatIsOvertakenWritesNothing(t *testing.T) {
	forBothTargets(t, func(t *testing.T, f *fixture) {
		job := f.visits(100)
		// The first round races to create the table.
		for round, incremental := range []bool{true, true, false} {
			job.Incremental = incremental
			slow := job
			var once sync.Once
			slow.Progress = func(read, _ int64) {
				if read > 0 {
					once.Do(func() {
						f.addVisits("visits", 100*(round+1), 100*(round+2), "true")
						if _, err := postgres.Load(t.Context(), job); err != nil {
							t.Error(err)
						}
					})
				}
			}
			f.refusedAs(postgres.ErrConflict, slow, "another load")
			f.mustEqualFullLoad(job)
		}
	})
}

func TestManyRunsAtOnce(t *testing.T) {
	forBothTargets(t, func(t *testing.T, f *fixture) {
		job := f.visits(2000)
		var runs []<-chan outcome
		for i := range 8 {
			job.Target, job.Incremental = fmt.Sprint("reach", i%2), i%4 < 2
			runs = append(runs, f.loadInBackground(t.Context(), job))
		}
		for _, run := range runs {
			if err := (<-run).err; err != nil && !errors.Is(err, postgres.ErrConflict) {
				t.Error(err)
			}
		}
		for _, job.Target = range []string{"reach0", "reach1"} {
			f.mustEqualFullLoad(job)
		}
	})
}

func TestWaitingForALockedFileCanBeCancelled(t *testing.T) {
	f := newFixture(t, false)
	job := f.visits(10)
	f.target.SetMaxOpenConns(1)
	execute(t, f.target, "BEGIN EXCLUSIVE")
	ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
	defer cancel()
	if _, err := postgres.Load(ctx, job); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}
