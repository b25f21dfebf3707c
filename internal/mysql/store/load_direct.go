package store

import (
	"context"
	"database/sql/driver"
	"slices"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/lastseen-sql/lastseen/internal/batch"
	"github.com/lastseen-sql/lastseen/internal/mysql/loaddata"
	"github.com/lastseen-sql/lastseen/internal/mysql/rawsqlite"
)

// Where the engine has nothing to work out, batches go straight to SQLite, many
// rows to a statement.

// valuesPerInsert spreads the cost of a statement thinly, and keeps its program in the cache.
const valuesPerInsert = 512

// canBeDirect reports whether the rows need none of the engine's expressions.
func (l *load) canBeDirect(statement *sqlparser.Load) (bool, error) {
	if len(statement.SetExprs) > 0 || statement.IgnoreOrReplace == sqlparser.ReplaceStr || slices.Contains(l.columns, -1) {
		return false, nil
	}
	return l.table.takesDirectly(l.columns)
}

// takesDirectly reports whether rows with just these columns can do without the engine.
func (t *table) takesDirectly(given []int) (bool, error) {
	for i, c := range t.columns {
		if c.codec == nil || !slices.Contains(given, i) && !c.counts && !c.hasPlainDefault() {
			return false, nil
		}
	}
	triggers, err := t.session.triggers()
	fires := slices.ContainsFunc(triggers, func(other trigger) bool { return strings.EqualFold(other.table, t.name) })
	return !fires && len(t.rules.Checks) == 0, err
}

// hasPlainDefault reports whether SQLite gives the column the default that the engine would.
func (c column) hasPlainDefault() bool {
	if c.sqliteDefault == "" {
		return !c.notNull && (c.note.Default == "" || c.note.Default == "NULL")
	}
	return c.sqliteDefault != "CURRENT_TIMESTAMP"
}

// implicitDefault is the stored value of a NOT NULL column that has no default.
func (c column) implicitDefault() driver.Value {
	target := loaddata.NewTarget(c.name, c.codec.typ)
	zero := batch.Column{Kind: target.Kind}
	target.AppendZero(&zero)
	return storedAt(&zero, 0, c.codec)
}

// storedAt returns the stored form of a value that a loaddata.Target made.
func storedAt(column *batch.Column, row int, stored *codec) driver.Value {
	switch {
	case column.IsNull(row):
		return nil
	case column.Kind == batch.Int:
		return column.Int(row)
	case column.Kind == batch.Float:
		return column.Float(row)
	case column.Kind == batch.Untyped:
		return stored.storedNumber(column.Bytes(row))
	case column.Kind == batch.Blob:
		return append([]byte{}, column.Bytes(row)...)
	}
	return string(column.Bytes(row))
}

func (c *codec) storedNumber(digits []byte) driver.Value {
	if types.IsDecimal(c.typ) {
		return storedDecimal(string(digits))
	}
	if whole, err := strconv.ParseInt(string(digits), 10, 64); err == nil {
		return whole
	}
	return string(digits)
}

// A bulk adds batches of some columns to a table.
type bulk struct {
	*edits
	columns []int
	// singly is set if each row needs checks that SQLite does not make.
	singly bool
	// strict makes a refused row an error, and not a warning.
	strict bool
	// defaults is a row of what the other columns hold.
	defaults record
	together string // the statement for many rows
	added    uint64
}

func (e *edits) newBulk(ctx *sql.Context, columns []int) (*bulk, error) {
	t := e.table
	related, err := e.related(ctx)
	if err != nil {
		return nil, err
	}
	return &bulk{edits: e, columns: columns, singly: len(related.parents) > 0 || t.hasFoldedKey()}, nil
}

func (l *load) insertAll(ctx *sql.Context) (uint64, error) {
	b, err := l.newBulk(ctx, l.columns)
	for err == nil {
		var rows *loaddata.Rows
		if rows, err = l.next(ctx); err == nil {
			err = b.add(ctx, &rows.Batch)
		}
	}
	if !isEnd(err) {
		return 0, err
	}
	return b.added, nil
}

func (b *bulk) add(ctx *sql.Context, rows *batch.Batch) error {
	step := max(valuesPerInsert/len(b.columns), 1)
	for from := 0; from < rows.Rows; from += step {
		until := min(from+step, rows.Rows)
		if until-from == step && b.canGoTogether(ctx, rows, from, until) {
			err := b.addTogether(rows, from, until)
			if err == nil {
				continue
			}
			if !isDuplicate(err) || !b.table.session.conn.raw.InTransaction() {
				return err
			}
		}
		for row := from; row < until; row++ {
			if err := b.addOrSkip(ctx, rows, row); err != nil {
				return err
			}
		}
	}
	return nil
}

// canGoTogether leaves ids to SQLite only once the statement has its insert id,
// and while the counter is far from the end of the column's range.
func (b *bulk) canGoTogether(ctx *sql.Context, rows *batch.Batch, from, until int) bool {
	t := b.table
	if b.singly || t.counter < 0 {
		return !b.singly
	}
	if field := slices.Index(b.columns, t.counter); field >= 0 {
		for row := from; row < until; row++ {
			if id, given := storedAt(&rows.Columns[field], row, t.codecs[t.counter]).(int64); !given || id == 0 {
				return false
			}
		}
		return true
	}
	if t.columns[t.counter].note.Counts {
		return false
	}
	next, err := t.PeekNextAutoIncrementValue(ctx)
	if err == nil {
		_, err = t.codecs[t.counter].store(ctx, next+uint64(until-from))
	}
	return err == nil && t.session.statement.ids.generated != 0
}

// addTogether adds all of the rows, or if it fails, none.
func (b *bulk) addTogether(rows *batch.Batch, from, until int) error {
	if b.together == "" {
		b.together = b.table.insertSQL(b.columns, until-from)
	}
	b.nextID = 0
	return b.table.session.conn.with(b.together, func(statement *rawsqlite.Stmt) error {
		err := statement.BindRows(rows, from, until, func(field int, digits []byte) driver.Value {
			return b.table.codecs[b.columns[field]].storedNumber(digits)
		})
		if err == nil {
			_, err = statement.Step(context.Background())
		}
		if err == nil {
			b.added += uint64(until - from)
			b.noteLastID(rows, until-1)
		}
		return err
	})
}

func (b *bulk) noteLastID(rows *batch.Batch, row int) {
	t := b.table
	if field := slices.Index(b.columns, t.counter); t.counter >= 0 && field >= 0 {
		t.session.statement.ids.last = uint64(asInt(storedAt(&rows.Columns[field], row, t.codecs[t.counter])))
	}
}

func (b *bulk) addOrSkip(ctx *sql.Context, rows *batch.Batch, row int) error {
	err := b.addRow(ctx, rows, row)
	refused := sql.ErrPrimaryKeyViolation.Is(err) || sql.ErrUniqueKeyViolation.Is(err) || sql.ErrForeignKeyChildViolation.Is(err)
	if refused && !b.strict {
		ctx.Warn(sql.CastSQLError(err).Num, "%v", err)
		return nil
	}
	return err
}

func (b *bulk) addRow(ctx *sql.Context, rows *batch.Batch, row int) error {
	t := b.table
	if err := b.readDefaults(); err != nil {
		return err
	}
	stored := slices.Clone(b.defaults)
	for field, column := range b.columns {
		stored[column] = storedAt(&rows.Columns[field], row, t.codecs[column])
	}
	if t.counter >= 0 {
		var err error
		if stored[t.counter], err = b.idFor(ctx, stored[t.counter]); err != nil {
			return err
		}
	}
	if err := b.insertStored(ctx, stored); err != nil {
		return err
	}
	b.noteID(stored)
	b.added++
	return nil
}

func (b *bulk) readDefaults() error {
	if b.defaults != nil {
		return nil
	}
	b.defaults = make(record, len(b.table.columns))
	for i, c := range b.table.columns {
		if c.sqliteDefault == "" || slices.Contains(b.columns, i) {
			continue
		}
		rows, err := b.table.session.conn.all("SELECT " + c.sqliteDefault)
		if err != nil {
			return err
		}
		b.defaults[i] = rows[0][0]
	}
	return nil
}

// idFor returns the id that was given, or for NULL and 0 the counter's next.
func (b *bulk) idFor(ctx *sql.Context, given driver.Value) (driver.Value, error) {
	if given == int64(0) && !sql.LoadSqlMode(ctx).ModeEnabled(sql.NoAutoValueOnZero) {
		given = nil
	}
	if id, ok := given.(int64); ok && id <= 0 {
		return given, nil
	}
	id, err := b.table.GetNextAutoIncrementValue(ctx, given)
	if err != nil {
		return nil, err
	}
	return b.table.codecs[b.table.counter].store(ctx, id)
}
