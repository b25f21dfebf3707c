package postgres

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
)

// The layout of what a load stores. Files and tables with it exist, so it only
// ever gains columns, and any change of meaning raises layoutVersion.
const (
	layoutVersion  = 1
	reservedPrefix = "_lastseen"
	recordsTable   = reservedPrefix + "_loads"
	recordColumns  = `(
	id TEXT NOT NULL PRIMARY KEY,
	version BIGINT NOT NULL,
	target TEXT NOT NULL,
	settings TEXT NOT NULL,
	runs BIGINT NOT NULL,
	newest_micros BIGINT
)`
	// markPrefix and a record's id name a constraint of its target. The mark goes
	// with the table through a dump and dies with it in a DROP, so a later table
	// of the same name is not mistaken for the target.
	markPrefix = reservedPrefix + "_load_"
)

var markPattern = regexp.MustCompile(markPrefix + `([0-9a-f]{32})`)

// record is a target's row in recordsTable. The zero value stands for a target
// that does not exist yet.
type record struct {
	id       string
	settings settings
	runs     int64
	newest   sql.NullInt64 // the high-water mark
}

// readRecord refuses a table that exists and is not a load's target.
func readRecord(ctx context.Context, db store) (record, error) {
	entry, err := db.inspect(ctx)
	if err != nil || !entry.exists {
		return record{}, err
	}
	mark := markPattern.FindStringSubmatch(entry.definition)
	if mark == nil || !entry.hasRecords {
		return record{}, ErrNotTarget
	}
	name, _, records := db.names()
	r := record{id: mark[1]}
	var version int64
	var storedName, storedSettings string
	err = db.scanRow(ctx, statement{"SELECT version, target, settings, runs, newest_micros FROM " + records + " WHERE id = $1", []any{r.id}},
		&version, &storedName, &storedSettings, &r.runs, &r.newest)
	switch {
	case errors.Is(err, sql.ErrNoRows):
		return record{}, ErrNotTarget
	case err != nil:
		return record{}, fmt.Errorf("reading %s: %w", recordsTable, err)
	case version != layoutVersion:
		return record{}, fmt.Errorf("it was written by a newer version of lastseen (layout %d; this one knows %d)", version, layoutVersion)
	case storedName != name:
		// A renamed table or a copy, which someone means to keep.
		return record{}, fmt.Errorf("%w (it was loaded under the name %q)", ErrNotTarget, storedName)
	}
	if err := json.Unmarshal([]byte(storedSettings), &r.settings); err != nil {
		return record{}, fmt.Errorf("its settings in %s are damaged: %w", recordsTable, err)
	}
	return r, nil
}

// writeRecord replaces every record under the target's name.
func writeRecord(ctx context.Context, db store, r record) error {
	name, _, records := db.names()
	entry, err := db.inspect(ctx)
	if err == nil && !entry.hasRecords {
		err = db.exec(ctx, "CREATE TABLE IF NOT EXISTS "+records+" "+recordColumns)
	}
	if err != nil {
		return err
	}
	text, err := json.Marshal(r.settings)
	if err != nil {
		return err
	}
	return db.execAll(ctx, []statement{
		{"DELETE FROM " + records + " WHERE target = $1", []any{name}},
		{"INSERT INTO " + records + " (id, version, target, settings, runs, newest_micros) VALUES ($1, $2, $3, $4, $5, $6)",
			[]any{r.id, layoutVersion, name, string(text), r.runs, r.newest}},
	})
}
