package main

import (
	"errors"
	"fmt"

	"github.com/lastseen-sql/lastseen/internal/testkit/workload"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketchcodec"
	"github.com/lastseen-sql/lastseen/sqlfuncs"
)

func querySuite(a *arena) error {
	items, times := workload.Items(a.rows), workload.Times(a.rows, a.rows)
	blob, err := blobOf(sketch.Params{}, items, times)
	if err != nil {
		return err
	}
	return errors.Join(countStored(a, blob, items, times), manySinces(a, blob), mergeStored(a, items, times))
}

func countStored(a *arena, blob []byte, items, times []int64) error {
	const adds = 50_000
	queries, count := max(a.rows/adds, 1), sqlfuncs.Lookup("distinct_count")
	args := []sqlfuncs.Value{sqlfuncs.Blob(blob), sqlfuncs.Int(workload.Start + workload.Span/2)}
	rivals := []rival{{name: "50,000 adds", target: 1, run: func() error { _, err := addSingly(sketch.Params{}, items, times); return err }}}
	for _, p := range peers {
		stored, err := p.blob(items)
		if err != nil {
			return err
		}
		rivals = append(rivals, rival{name: p.name + ", all time only", run: repeat(queries, func() error { _, err := p.count([][]byte{stored}); return err })})
	}
	return a.race("distinct_count, decoding included", queries, repeat(queries, func() error { _, err := count.Call(nil, args); return err }), rivals...)
}

// manySinces cycles through more blobs than a connection remembers, so that
// each statement decodes its own.
func manySinces(a *arena, blob []byte) error {
	db, closeDB, err := openSQLite()
	if err != nil {
		return err
	}
	defer closeDB()
	const blobs = 20
	if _, err := db.Exec(`CREATE TABLE stored (id INTEGER PRIMARY KEY, s BLOB); CREATE TABLE sinces (t INTEGER);
		WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 999) INSERT INTO sinces SELECT ?1 + i * ?2 FROM n;
		INSERT INTO stored SELECT rowid, distinct_add(?3, 'one more', ?1 + 1000 * ?2) FROM sinces WHERE rowid <= ?4;
		UPDATE stored SET s = distinct_add(s, id, ?1 + 1000 * ?2)`, workload.Start, workload.Span/1000, blob, blobs); err != nil {
		return err
	}
	ask := func(query string) func() error {
		id := 0
		return repeat(2*blobs, func() error {
			id++
			return db.QueryRow(query, id%blobs+1).Scan(new(int64))
		})
	}
	return a.race("1,000 different since in one statement", 2*blobs,
		ask("SELECT sum(distinct_count(s, t)) FROM stored, sinces WHERE id = ?"),
		rival{name: "one since", target: 20, run: ask(fmt.Sprintf("SELECT distinct_count(s, %d) FROM stored WHERE id = ?", workload.Start+workload.Span/2))})
}

func mergeStored(a *arena, items, times []int64) error {
	const parts = 1000
	blobs := make([][]byte, parts)
	for part := range blobs {
		from, to := part*a.rows/parts, (part+1)*a.rows/parts
		var err error
		if blobs[part], err = blobOf(sketch.Params{}, items[from:to], times[from:to]); err != nil {
			return err
		}
	}
	return a.race("merge 1,000 stored sketches", 1, func() error {
		merged := sqlfuncs.Lookup("distinct_merge").NewSlidingAggregate(nil) // as SQLite calls it
		for _, blob := range blobs {
			if err := merged.Step([]sqlfuncs.Value{sqlfuncs.Blob(blob)}); err != nil {
				return err
			}
		}
		_, err := merged.Result()
		return err
	}, rival{name: "decoding them", target: 1.5, run: func() error { return decodeAll(blobs) }})
}

func decodeAll(blobs [][]byte) error {
	for _, blob := range blobs {
		if _, err := sketchcodec.Decode(blob); err != nil {
			return err
		}
	}
	return nil
}
