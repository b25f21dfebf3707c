package postgres_test

import (
	"context"
	"database/sql"
	"fmt"
	"log"
	"time"

	"github.com/lastseen-sql/lastseen/engines/postgres"
	"github.com/lastseen-sql/lastseen/sketch"
)

// Run each night, this reads only the visits since the last run. It needs a
// Postgres to run, so it has no output to check here.
func ExampleLoad() {
	summary, err := postgres.Load(context.Background(), postgres.Job{
		From: "postgres://localhost/shop", Source: "visits",
		Item: "visitor", Time: "at", By: []string{"page"},
		Into: "reach.db", Target: "reach",
		Incremental: true, Overlap: 2 * time.Hour,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(summary.Rows, "rows, up to", summary.Newest)
}

// A Column scans a stored sketch from any database/sql driver, or from pgx.
// Here it comes from SQLite, after sqlite.Register.
func ExampleColumn() {
	db, err := sql.Open("sqlite", ":memory:")
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()

	var visitors postgres.Column
	err = db.QueryRow(`
		WITH visits (visitor, at) AS (VALUES ('ann', '2025-03-01'), ('bob', '2025-03-02'), ('ann', '2025-03-09'))
		SELECT distinct_window(visitor, at) FROM visits`).Scan(&visitors)
	if err != nil {
		log.Fatal(err)
	}
	secondWeek := time.Date(2025, time.March, 8, 0, 0, 0, 0, time.UTC)
	for _, since := range []int64{sketch.AllTime, secondWeek.UnixMicro()} {
		estimate, err := visitors.Count(since)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(estimate.Count)
	}
	// Output:
	// 2
	// 1
}
