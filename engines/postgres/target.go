package postgres

import (
	"bytes"
	"context"
	"crypto/rand"
	"database/sql"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"

	"github.com/lastseen-sql/lastseen/internal/aggregate"
	"github.com/lastseen-sql/lastseen/internal/postgres/pgwire"
)

const (
	bucketColumn = "bucket"
	sketchColumn = "sketch"

	// A batch of groups for the target ends at either limit.
	batchGroups = 4096
	batchBytes  = 2 << 20
)

// target is the table that a load writes. It holds no connection while the
// source is read, and takes its lock only to write.
type target struct {
	job      *Job
	key      []pgwire.Column // the group's columns, then the bucket
	settings settings
	found    record // as it was before the source was read
	merging  bool   // keep the stored sketches
}

// check refuses, before any row is read, a target that could not be written.
func (t *target) check(ctx context.Context) error {
	db, err := openStore(ctx, t.job.Into, t.job.Target)
	if err != nil {
		return err
	}
	defer db.close()
	if err := db.begin(ctx); err != nil {
		return err
	}
	if t.found, err = readRecord(ctx, db); err != nil {
		return err
	}
	if t.found.id == "" {
		// A rehearsal, which close rolls back.
		_, err := t.create(ctx, db)
		return err
	}
	if !t.job.Incremental {
		return nil
	}
	if differences := t.settings.differences(t.found.settings); differences != "" {
		return fmt.Errorf("%w: %s. Use the stored settings, or replace the table with a full load", ErrOtherSettings, differences)
	}
	// A table that someone has emptied needs every row again.
	_, table, _ := db.names()
	return db.scanRow(ctx, statement{sql: "SELECT EXISTS (SELECT 1 FROM " + table + ")"}, &t.merging)
}

// write commits the groups and the high-water mark together, and counts the groups.
func (t *target) write(ctx context.Context, cursor *aggregate.Cursor, newest sql.NullInt64) (written int64, err error) {
	db, err := openStore(ctx, t.job.Into, t.job.Target)
	if err != nil {
		return 0, err
	}
	defer db.close()
	if err := db.begin(ctx); err != nil {
		return 0, err
	}
	stored, err := readRecord(ctx, db)
	if err != nil {
		return 0, err
	}
	if stored.id != t.found.id || stored.runs != t.found.runs {
		return 0, ErrConflict
	}
	next := record{settings: t.settings, runs: stored.runs + 1, newest: newest}
	if next.id, err = t.makeRoom(ctx, db, stored); err != nil {
		return 0, err
	}
	for cursor.More() {
		rows, err := t.nextBatch(db, cursor)
		if err != nil {
			return 0, err
		}
		written += int64(len(rows))
		if t.merging {
			if rows, err = t.mergeStored(ctx, db, rows); err != nil {
				return 0, err
			}
		}
		if err := db.insertAll(ctx, append(columnNames(t.key), sketchColumn), rows); err != nil {
			return 0, err
		}
	}
	if err := writeRecord(ctx, db, next); err != nil {
		return 0, err
	}
	return written, db.commit(ctx)
}

// makeRoom leaves a table with the right columns and only the rows that stay,
// and returns its id.
func (t *target) makeRoom(ctx context.Context, db store, stored record) (string, error) {
	_, table, _ := db.names()
	switch {
	case stored.id == "":
	case t.merging:
		return stored.id, nil
	case stored.settings[settingColumns] == t.settings[settingColumns]:
		// DELETE keeps the table's grants, indexes and views. Unlike TRUNCATE it
		// leaves the old rows to readers until the commit.
		return stored.id, db.exec(ctx, "DELETE FROM "+table)
	default:
		if err := db.exec(ctx, "DROP TABLE "+table); err != nil {
			return "", fmt.Errorf("its columns change, so it must be dropped: %w", err)
		}
	}
	return t.create(ctx, db)
}

func (t *target) create(ctx context.Context, db store) (id string, err error) {
	var random [16]byte
	rand.Read(random[:])
	id = hex.EncodeToString(random[:])

	var parts []string
	for _, column := range t.key {
		parts = append(parts, pgwire.Quote(column.Name)+" "+db.columnType(column))
	}
	parts = append(parts, sketchColumn+" "+db.columnType(pgwire.Column{Kind: pgwire.Bytes})+" NOT NULL")
	if len(t.key) > 0 {
		parts = append(parts, db.uniqueKey()+" ("+quoteList(columnNames(t.key))+")")
	}
	parts = append(parts, "CONSTRAINT "+markPrefix+id+" CHECK (sketch IS NOT NULL)")
	_, table, _ := db.names()
	return id, db.exec(ctx, "CREATE TABLE "+table+" (\n\t"+strings.Join(parts, ",\n\t")+"\n)")
}

// targetRow is a group's key, ready to bind, and its sketch.
type targetRow struct {
	key  []any
	blob []byte
}

func (t *target) nextBatch(db store, cursor *aggregate.Cursor) (rows []targetRow, err error) {
	for size := 0; cursor.More() && len(rows) < batchGroups && size < batchBytes; {
		key, blob, err := cursor.Next()
		if err != nil {
			return nil, err
		}
		values := keyValues(key, t.key)
		for i, column := range t.key {
			values[i] = db.bind(column, values[i])
		}
		rows = append(rows, targetRow{values, blob})
		size += len(key) + len(blob)
	}
	return rows, nil
}

// mergeStored merges rows into the stored ones of their groups, and returns the
// rows whose groups are new.
func (t *target) mergeStored(ctx context.Context, db store, rows []targetRow) (fresh []targetRow, err error) {
	_, table, _ := db.names()
	selects := make([]statement, len(rows))
	for i, row := range rows {
		selects[i] = t.forGroup(statement{sql: "SELECT sketch FROM " + table}, row.key)
	}
	// A stored sketch may be thousands of times larger than the new one, so only
	// a few are held at once.
	for len(rows) > 0 {
		n := min(len(rows), 128)
		blobs, err := db.fetchAll(ctx, selects[:n])
		if err != nil {
			return nil, err
		}
		var updates []statement
		for i, stored := range blobs {
			if stored == nil {
				fresh = append(fresh, rows[i])
				continue
			}
			union, err := aggregate.Union(stored, rows[i].blob)
			if err != nil {
				return nil, fmt.Errorf("the stored sketch of group %v: %w. A full load replaces it", rows[i].key, err)
			}
			if !bytes.Equal(union, stored) {
				updates = append(updates, t.forGroup(statement{"UPDATE " + table + " SET sketch = $1", []any{union}}, rows[i].key))
			}
		}
		if err := db.execAll(ctx, updates); err != nil {
			return nil, err
		}
		rows, selects = rows[n:], selects[n:]
	}
	return fresh, nil
}

// forGroup narrows a statement to one group. An upsert would not do: a unique
// key lets NULLs repeat, and IS NOT DISTINCT FROM uses no index.
func (t *target) forGroup(s statement, key []any) statement {
	joint := " WHERE "
	for i, value := range key {
		s.sql += joint + pgwire.Quote(t.key[i].Name)
		joint = " AND "
		if value == nil {
			s.sql += " IS NULL"
			continue
		}
		s.args = append(s.args, value)
		s.sql += " = $" + strconv.Itoa(len(s.args))
	}
	return s
}

func columnNames(columns []pgwire.Column) []string {
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = column.Name
	}
	return names
}

func quoteList(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = pgwire.Quote(name)
	}
	return strings.Join(quoted, ", ")
}
