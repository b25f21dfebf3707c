package store

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
	sqlite3 "modernc.org/sqlite/lib"
)

// Every row that is written passes here in its stored form. SQLite keeps keys
// unique byte for byte. Case-blind keys and foreign keys are checked around it.

// A change sets some columns of one row, or with no columns deletes it.
type change struct {
	at      record
	columns []int
	values  record
}

// touches reports whether the change deletes the row or sets one of the columns.
func (c change) touches(columns []int) bool {
	return len(c.columns) == 0 || slices.ContainsFunc(columns, func(i int) bool { return slices.Contains(c.columns, i) })
}

func pick(stored record, columns []int) record {
	picked := make(record, len(columns))
	for i, column := range columns {
		picked[i] = stored[column]
	}
	return picked
}

// insertSQL returns the statement that adds that many rows. The last columns may have fixed texts.
func (t *table) insertSQL(columns []int, rows int, fixed ...string) string {
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = quoteName(t.columns[column].name)
	}
	values := slices.Repeat([]string{"?"}, len(names)-len(fixed))
	for _, text := range fixed {
		values = append(values, quoteText(text))
	}
	row := "(" + strings.Join(values, ", ") + ")"
	return "INSERT INTO " + quoteName(t.name) + " (" + strings.Join(names, ", ") + ") VALUES " + row + strings.Repeat(", "+row, rows-1)
}

func (d *definition) storedColumns() []int {
	columns := make([]int, 0, len(d.columns))
	for i, c := range d.columns {
		if !c.generated {
			columns = append(columns, i)
		}
	}
	return columns
}

// insertStored writes nothing if it fails, so that INSERT IGNORE can go on.
func (e *edits) insertStored(ctx *sql.Context, stored record) error {
	t := e.table
	missing := e.checkParents(ctx, stored, change{})
	if missing != nil || t.hasFoldedKey() {
		// An upsert wants the row in the way, whatever the new one refers to.
		if err := cmp.Or(e.duplicate(ctx, stored, missing == nil), missing); err != nil {
			return err
		}
	}
	columns := t.storedColumns()
	if e.insert == "" {
		e.insert = t.insertSQL(columns, 1)
	}
	err := t.session.conn.run(e.insert, pick(stored, columns)...)
	if isDuplicate(err) {
		return cmp.Or(e.duplicate(ctx, stored, false), explain(err))
	}
	return err
}

// duplicate returns the error from which the engine takes the row in the way,
// for REPLACE and ON DUPLICATE KEY UPDATE, or nil if there is none.
func (e *edits) duplicate(ctx *sql.Context, stored record, onlyFolded bool) error {
	t := e.table
	for _, k := range t.keys {
		if !k.unique || onlyFolded && !t.folds(k.columns) {
			continue
		}
		found, err := t.rowsWithKey(k, stored)
		if err != nil {
			return err
		}
		if len(found) == 0 {
			continue
		}
		if onlyFolded { // an earlier key may be in the way too
			return e.duplicate(ctx, stored, false)
		}
		existing, err := t.decode(ctx, t.selected, found[0])
		if err != nil {
			return err
		}
		e.saw(existing, found[0][len(existing):])
		return sql.NewUniqueKeyErr(fmt.Sprintf("Duplicate entry '%.80s' for key '%s'", spell(pick(stored, k.columns)), k.name), k.primary, existing)
	}
	return nil
}

// rowsWithKey returns the rows that have the same unique key, with their locators.
func (t *table) rowsWithKey(k key, stored record) ([]record, error) {
	spellings, err := t.spellings(k.columns, pick(stored, k.columns))
	if len(spellings) == 0 {
		return nil, err
	}
	conditions := make([]string, len(k.columns))
	for i, column := range k.columns {
		conditions[i] = quoteName(t.columns[column].name) + " COLLATE " + quoteName(k.collations[i]) + " = ?"
	}
	query := t.selectList(t.selected, true) + " WHERE " + strings.Join(conditions, " AND ")
	var found []record
	for _, spelling := range spellings {
		rows, err := t.session.conn.all(query, spelling...)
		if err != nil {
			return nil, err
		}
		found = append(found, rows...)
	}
	return found, nil
}

// checkUnique goes after a row has been written, and counts on the failure to undo that.
func (t *table) checkUnique(k key, stored record) error {
	found, err := t.rowsWithKey(k, stored)
	if len(found) > 1 {
		return mysql.NewSQLError(mysql.ERDupEntry, mysql.SSDupKey, "Duplicate entry '%.80s' for key '%s'", spell(pick(stored, k.columns)), k.name)
	}
	return err
}

// apply makes a change and all that follows from it. depth counts the cascades that led here.
func (e *edits) apply(ctx *sql.Context, c change, depth int) (changed bool, err error) {
	t := e.table
	related, err := e.related(ctx)
	if err = cmp.Or(err, e.keepCounter(ctx)); err != nil {
		return false, err
	}
	if !related.mind(c) && (len(c.columns) == 0 || !t.hasFoldedKey()) {
		return t.write(c)
	}
	found, err := t.session.conn.all(t.selectList(t.selected, false)+t.whereLocator(), c.at...)
	if len(found) == 0 { // a cascade came first
		return true, err
	}
	changed, err = t.write(c)
	if !changed {
		return false, err
	}
	var updated record
	if len(c.columns) > 0 {
		updated = slices.Clone(found[0])
		for i, column := range c.columns {
			updated[column] = c.values[i]
		}
		if err := e.checkUpdated(ctx, updated, c); err != nil {
			return false, err
		}
	}
	return true, e.cascade(ctx, found[0], updated, depth)
}

func (e *edits) checkUpdated(ctx *sql.Context, updated record, c change) error {
	t := e.table
	for _, k := range t.keys {
		if k.unique && t.folds(k.columns) && c.touches(k.columns) {
			if err := t.checkUnique(k, updated); err != nil {
				return err
			}
		}
	}
	if err := e.checkParents(ctx, updated, c); err != nil {
		// The row is written, so this must not be an error that IGNORE passes over.
		return mysql.NewSQLError(sql.CastSQLError(err).Num, mysql.SSDupKey, "%v", err)
	}
	return nil
}

func (t *table) whereLocator() string {
	return " WHERE " + strings.Join(t.locator, " = ? AND ") + " = ?"
}

func (t *table) write(c change) (changed bool, err error) {
	query := "DELETE FROM " + quoteName(t.name)
	if len(c.columns) > 0 {
		assignments := make([]string, len(c.columns))
		for i, column := range c.columns {
			assignments[i] = quoteName(t.columns[column].name) + " = ?"
		}
		query = "UPDATE " + quoteName(t.name) + " SET " + strings.Join(assignments, ", ")
	}
	rows, err := t.session.conn.exec(context.Background(), query+t.whereLocator(), slices.Concat(c.values, c.at)...)
	return rows > 0 && err == nil, explain(err)
}

func sameValues(a, b record) bool { return reflect.DeepEqual(a, b) }

func errKeptByTrigger(t *table) error {
	return fmt.Errorf("a trigger on %s kept the row that is in the way", t.name)
}

func isDuplicate(err error) bool {
	code := resultCode(err)
	return code == sqlite3.SQLITE_CONSTRAINT_PRIMARYKEY || code == sqlite3.SQLITE_CONSTRAINT_UNIQUE
}

// explain gives SQLite's refusal of a duplicate the number that clients test for.
func explain(err error) error {
	if isDuplicate(err) {
		return mysql.NewSQLError(mysql.ERDupEntry, mysql.SSDupKey, "duplicate entry: %v", err)
	}
	return err
}
