package tables

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"strings"

	"github.com/lastseen-sql/lastseen/internal/cli/shell"
	"github.com/lastseen-sql/lastseen/internal/cli/sqltypes"
)

// create makes a table that lasts for the session, with the rows that fill
// adds. A row's slice may be reused, but the values in it must not be.
func create(ctx context.Context, s *shell.Session, name string, definitions []string, fill func(add func([]driver.Value) error) error) error {
	table := s.ScratchSchema() + "." + sqltypes.Quote(name)
	tx, err := s.Conn().BeginTx(context.WithoutCancel(ctx), nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	if _, err := tx.Exec("CREATE TABLE " + table + " (" + strings.Join(definitions, ", ") + ")"); err != nil {
		return fmt.Errorf("--table %s: %w", name, shell.PlainError(err))
	}
	inserter := rowInserter{tx: tx, table: table, width: len(definitions)}
	err = fill(func(row []driver.Value) error {
		for _, value := range row {
			inserter.values = append(inserter.values, value)
		}
		if len(inserter.values) < valuesPerInsert {
			return nil
		}
		return errors.Join(ctx.Err(), inserter.flush())
	})
	if err == nil {
		err = inserter.flush()
	}
	if err != nil {
		return err
	}
	return tx.Commit()
}

// valuesPerInsert spreads the cost of a statement over several rows.
const valuesPerInsert = 64

type rowInserter struct {
	tx        *sql.Tx
	table     string
	width     int
	values    []any
	statement *sql.Stmt
	takes     int // how many values statement takes
}

func (r *rowInserter) flush() (err error) {
	if len(r.values) == 0 {
		return nil
	}
	if r.takes != len(r.values) {
		row := ",(?" + strings.Repeat(",?", r.width-1) + ")"
		if r.statement, err = r.tx.Prepare("INSERT INTO " + r.table + " VALUES " + strings.Repeat(row, len(r.values)/r.width)[1:]); err != nil {
			return shell.PlainError(err)
		}
	}
	_, err = r.statement.Exec(r.values...)
	r.takes, r.values = len(r.values), r.values[:0]
	return shell.PlainError(err)
}
