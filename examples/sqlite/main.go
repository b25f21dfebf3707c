// Command sqlite stores, updates and queries a sketch column through database/sql.
package main

import (
	"database/sql"
	"fmt"
	"log"
	"time"

	"github.com/lastseen-sql/lastseen/engines/sqlite"
)

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	if err := sqlite.Register(); err != nil { // before the first connection
		return err
	}
	db, err := sql.Open("sqlite", ":memory:")
	if err != nil {
		return err
	}
	defer db.Close()
	db.SetMaxOpenConns(1) // each connection to ":memory:" has its own database

	// Store: one sketch for each page, from a visit every minute of March.
	march := time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)
	if _, err := db.Exec(`
		CREATE TABLE visits AS
			WITH RECURSIVE minutes(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM minutes WHERE n < 31 * 1440 - 1)
			SELECT iif(n % 10, '/', '/docs') AS page, 'visitor-' || (n % 30000) AS visitor, ? + 60 * n AS at FROM minutes;
		CREATE TABLE reach (page TEXT PRIMARY KEY, s BLOB);
		INSERT INTO reach SELECT page, distinct_window(visitor, at) FROM visits GROUP BY page`, march.Unix()); err != nil {
		return err
	}

	// Update: one more visit, without reading the old ones again.
	if _, err := db.Exec(`
		INSERT INTO reach VALUES (?1, distinct_add(NULL, ?2, ?3))
		ON CONFLICT (page) DO UPDATE SET s = distinct_add(s, ?2, ?3)`, "/docs", "newcomer", march.AddDate(0, 1, 0)); err != nil {
		return err
	}

	// Query: any time will do.
	for _, since := range []time.Time{march, march.AddDate(0, 0, 24), march.AddDate(0, 0, 30)} {
		var count, lower, upper int64
		if err := db.QueryRow(`SELECT distinct_count(s, ?1), distinct_lower(s, ?1), distinct_upper(s, ?1) FROM reach WHERE page = ?2`,
			since, "/docs").Scan(&count, &lower, &upper); err != nil {
			return err
		}
		fmt.Printf("/docs since %s: %d visitors (%d to %d)\n", since.Format(time.DateOnly), count, lower, upper)
	}
	return nil
}
