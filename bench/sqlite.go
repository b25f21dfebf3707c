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
	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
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

// tables is the database that fill makes, with one kind of item.
type tables struct {
	*sql.DB
	items string
}

func (t tables) query(text string) func() error {
	return func() error { return t.QueryRow(text).Scan(new(any)) }
}

func (t tables) window(table string) func() error {
	return t.query("SELECT distinct_window(x, t) FROM " + table)
}

func (t tables) sumAndMax(table string) func() error {
	return t.query("SELECT sum(x) + length(max(t)) FROM " + table)
}

func onTables(a *arena, race func(tables) error) error {
	on := func(items string, spell func(int64) any) error {
		db, remove, err := openSQLite()
		if err != nil {
			return err
		}
		defer remove()
		if err := fill(db, a.rows, spell); err != nil {
			return err
		}
		return race(tables{db, items})
	}
	return errors.Join(
		on("integer items", func(item int64) any { return item >> 24 }), // 39 bits, so that sum does not overflow
		on("text items", func(item int64) any { return workload.Text(item) }),
	)
}

// exactSuite is apart from sqliteSuite because each exact count takes a minute or two.
func exactSuite(a *arena) error {
	return onTables(a, func(t tables) error {
		return a.race("distinct_window, "+t.items, a.rows, t.window("numeric"),
			rival{name: "count(DISTINCT x)", target: 0.05, rounds: 2, run: t.query("SELECT count(DISTINCT x) FROM numeric")})
	})
}

func sqliteSuite(a *arena) error {
	const plain = "sum(x), max(t)"
	return onTables(a, func(t tables) error {
		window := t.window("numeric")
		return errors.Join(
			a.race("distinct_window, "+t.items, a.rows, window, rival{name: plain, target: 1, run: t.sumAndMax("numeric")}),
			a.race("distinct_window with eps, "+t.items, a.rows, t.query("SELECT distinct_window(x, t, 0.02) FROM numeric"),
				rival{name: plain, target: 1, run: t.sumAndMax("numeric")}),
			a.race("distinct_window with options, "+t.items, a.rows,
				t.query("SELECT distinct_window(x, t, 0.02, 'resolution=1h, horizon=90d') FROM numeric"),
				rival{name: plain, target: 1, run: t.sumAndMax("numeric")}),
			a.race("distinct_window, "+t.items+", ISO times", a.rows, t.window("iso"),
				rival{name: plain, target: 1, run: t.sumAndMax("iso")}, rival{name: "numeric times", target: 1.5, run: window}),
			a.race("two queries on two connections, "+t.items, a.rows, twiceAtOnce(window), rival{name: "one query", target: 1.2, run: window}),
			a.race("the same for "+plain+", without lastseen", a.rows, twiceAtOnce(t.sumAndMax("numeric")),
				rival{name: "one query", run: t.sumAndMax("numeric")}),
		)
	})
}

func twiceAtOnce(run func() error) func() error {
	return func() error {
		other := make(chan error)
		go func() { other <- run() }()
		return errors.Join(run(), <-other)
	}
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
		args = append(args, spell(item), times[i]/clock.Second)
		if len(args) == 2*batch {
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
