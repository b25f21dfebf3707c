package postgres_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/engines/postgres"
)

func TestThroughPgbouncerInTransactionMode(t *testing.T) {
	// With a pool of one, the source and the target cannot both be open.
	for _, pool := range []int{1, 2} {
		f := newFixture(t, true)
		direct := f.visits(0)
		job := direct
		job.From = f.Pooled(pool)
		job.Into, job.Incremental = job.From, true
		for night, workers := range []int{1, 1, 4} {
			f.addVisits("visits", 1000*night, 1000*(night+1), "true")
			job.Workers = workers
			ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
			summary, err := postgres.Load(ctx, job)
			cancel()
			if err != nil {
				t.Fatalf("a pool of %d, night %d: %v", pool, night, err)
			}
			if workers > pool && (summary.Workers > pool || !strings.Contains(summary.FewerWorkers, "pool")) {
				t.Errorf("a pool of %d: %+v", pool, summary)
			}
		}
		f.mustEqualFullLoad(direct)
	}
}

func TestUnderAPublicationForAllTables(t *testing.T) {
	for _, publishFirst := range []bool{true, false} {
		f := newFixture(t, true)
		job := f.visits(100)
		if publishFirst {
			f.Run("CREATE PUBLICATION everything FOR ALL TABLES")
		}
		f.load(job)
		if !publishFirst {
			// As older targets are.
			f.Run("ALTER TABLE reach REPLICA IDENTITY DEFAULT; CREATE PUBLICATION everything FOR ALL TABLES")
		}
		for night, incremental := range []bool{true, false, true} {
			f.addVisits("visits", 100*(night+1), 100*(night+2), "true")
			job.Incremental = incremental
			f.load(job)
		}
		f.mustEqualFullLoad(job)
	}
}

func TestQueriesAsPeopleSaveThem(t *testing.T) {
	f := newFixture(t, false)
	job := f.visits(100)
	f.load(job)
	want := f.stored("reach")
	for _, query := range []string{
		"-- Who came; and when.\nSELECT * FROM visits; -- all of it\n",
		"\ufeff/* a /* nested; */ comment */ SELECT * FROM visits\r\n;\r\n/* the end; */ ;\r\n",
		`SELECT *, '; --' AS a, E'\'; --' AS b, $x$ $$; -- $x$ AS "; --", 1 AS c$d$ FROM visits; -- it's done`,
		`SELECT *, '\' AS a FROM visits /* ; */ -- ;` + "\n;--'",
	} {
		job.Source, job.Query = "", query
		f.load(job)
		f.stored("reach").mustEqual(t, want)
	}
	job.Query = "-- nothing yet\n;"
	f.refused(job, "no SELECT")
}

func TestAnErrorOfEncodingNamesTheColumnAndACastThatWorks(t *testing.T) {
	for encoding, value := range map[string]string{"SQL_ASCII": `\x636166e9`, "WIN1252": `\x81`} {
		f := newFixture(t, false)
		f.Database = server.NewDatabase(t, "ENCODING '"+encoding+"' TEMPLATE template0")
		job := f.visits(100)
		f.Run("ALTER TABLE visits ALTER visitor TYPE text")
		f.Run("INSERT INTO visits VALUES ('1', '2020-03-01', convert_from('" + value + "', '" + encoding + "'))")
		message := f.refused(job, `column "page"`, encoding)
		job.Source = ""
		_, job.Query, _ = strings.Cut(message, "Load this query instead: ")
		f.load(job)
		if stored := f.stored("reach"); len(stored) != 8 || encoding == "SQL_ASCII" && stored["café"] == nil {
			t.Errorf("%s gave %d groups", job.Query, len(stored))
		}
	}
}

func TestLibpqParametersInAJob(t *testing.T) {
	f := newFixture(t, true)
	job := f.visits(100)
	job.From += "&hostaddr=127.0.0.1&keepalives=1&keepalives_idle=30&gssencmode=disable&fallback_application_name=etl"
	job.Into = job.From
	if rows := f.load(job).Rows; rows != 100 {
		t.Errorf("read %d rows", rows)
	}
}
