package main

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/lastseen-sql/lastseen/engines/sqlite"
	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/workload"
)

// openSQLite opens a new database file with SQLite's default settings.
func openSQLite() (db *sql.DB, remove func(), err error) {
	if err := sqlite.Register(); err != nil {
		return nil, nil, err
	}
	dir, err := os.MkdirTemp("", "lastseen-bench")
	if err != nil {
		return nil, nil, err
	}
	db, err = sql.Open("sqlite", filepath.Join(dir, "bench.db"))
	return db, func() { db.Close(); os.RemoveAll(dir) }, err
}

func sqliteSuite(a *arena) error {
	return errors.Join(
		sqliteItems(a, "integer", func(item int64) any { return item >> 24 }), // 39 bits, so that sum does not overflow
		sqliteItems(a, "text", func(item int64) any { return workload.Text(item) }),
	)
}

func sqliteItems(a *arena, kind string, spell func(int64) any) error {
	db, remove, err := openSQLite()
	if err != nil {
		return err
	}
	defer remove()
	if err := fill(db, a.rows, spell); err != nil {
		return err
	}
	query := func(text string) func() error {
		return func() error { return db.QueryRow(text).Scan(new(any)) }
	}
	window := query("SELECT distinct_window(x, t) FROM numeric")
	plain := func(table string) rival {
		return rival{name: "sum(x), max(t)", target: 1, run: query("SELECT sum(x) + length(max(t)) FROM " + table)}
	}
	return errors.Join(
		a.race("distinct_window, "+kind+" items", a.rows, window, plain("numeric"),
			rival{name: "count(DISTINCT x)", target: 0.05, rounds: 2, run: query("SELECT count(DISTINCT x) FROM numeric")}),
		a.race("distinct_window, "+kind+" items, ISO times", a.rows, query("SELECT distinct_window(x, t) FROM iso"),
			plain("iso"), rival{name: "numeric times", target: 1.5, run: window}),
		a.race("two queries on two connections, "+kind+" items", a.rows, func() error {
			other := make(chan error)
			go func() { other <- window() }()
			return errors.Join(window(), <-other)
		}, rival{name: "one query", target: 1.2, run: window}),
	)
}

// fill makes two tables of the same rows: one with epoch seconds, one with ISO text.
func fill(db *sql.DB, rows int, spell func(int64) any) error {
	if _, err := db.Exec("CREATE TABLE numeric (x, t INTEGER)"); err != nil {
		return err
	}
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // it does nothing after Commit
	const batch = 10
	insert, err := tx.Prepare("INSERT INTO numeric VALUES (?, ?)" + strings.Repeat(", (?, ?)", batch-1))
	if err != nil {
		return err
	}
	if rows%batch != 0 {
		return fmt.Errorf("the rows must be a multiple of %d", batch)
	}
	items, times := workload.Items(rows), workload.Times(rows, rows)
	var args []any
	for i, item := range items {
		if args = append(args, spell(item), times[i]/clock.Second); len(args) == 2*batch {
			if _, err := insert.Exec(args...); err != nil {
				return err
			}
			args = args[:0]
		}
	}
	if _, err := tx.Exec("CREATE TABLE iso AS SELECT x, datetime(t, 'unixepoch') AS t FROM numeric"); err != nil {
		return err
	}
	return tx.Commit()
}
