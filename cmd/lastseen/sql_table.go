package main

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lastseen-sql/lastseen/internal/cli/progress"
	"github.com/lastseen-sql/lastseen/internal/reader"
)

// A tableSource loads a --table whose location is not a file. Each appends
// itself to tableSources from the init of its own file.
type tableSource struct {
	accepts func(location string) bool
	// load makes the table with session.createTable, and adds its rows.
	load func(ctx context.Context, s *session, name, location string) error
}

var tableSources []tableSource

// A tableFlag is all the --table flags with one name.
type tableFlag struct {
	name      string
	locations []string
}

func parseTableFlags(flags []string, stdinTaken bool) ([]tableFlag, error) {
	var tables []tableFlag
	for _, flag := range flags {
		name, location, _ := strings.Cut(flag, "=")
		// The flag is not quoted back, as it may be a URL with a password.
		if name == "" || location == "" || strings.Contains(name, "://") {
			return nil, errors.New("--table takes NAME=PATH, such as visits=visits.csv")
		}
		if location == "-" {
			if stdinTaken {
				return nil, errors.New("standard input can be read only once: give the SQL as an argument or with -f FILE, and - to one --table")
			}
			stdinTaken = true
		}
		index := slices.IndexFunc(tables, func(t tableFlag) bool { return strings.EqualFold(t.name, name) })
		if index < 0 {
			index, tables = len(tables), append(tables, tableFlag{name: name})
		}
		tables[index].locations = append(tables[index].locations, location)
	}
	return tables, nil
}

func (c *sqlCommand) loadTable(s *session, flag tableFlag) error {
	ctx := s.cmd.Context()
	for _, source := range tableSources {
		if !slices.ContainsFunc(flag.locations, source.accepts) {
			continue
		} else if len(flag.locations) > 1 {
			return usageErrorf("--table %s is given twice; only files can share a name", flag.name)
		}
		return source.load(ctx, s, flag.name, flag.locations[0])
	}

	paths, bar, err := startReading(s.cmd, flag.locations, &c.input)
	if err != nil {
		return err
	}
	table, err := reader.ReadTable(ctx, paths, &c.input, c.keepText)
	bar.Close()
	if err != nil {
		return err
	}
	defer table.Close()
	bar = progress.Start(s.cmd.ErrOrStderr(), "loading "+flag.name, table.Len(), progress.Rows)
	err = s.createTable(ctx, flag.name, table.Columns, func(add func([]driver.Value) error) error {
		return table.Each(func(row []driver.Value) error {
			bar.Add(1)
			return add(row)
		})
	})
	bar.Close()
	if err == nil {
		notifyReport(s.cmd, &table.Report)
	}
	return err
}

// createTable makes a table that lasts for the session, with the rows that fill
// adds. A row's slice may be reused, but the values in it must not be.
func (s *session) createTable(ctx context.Context, name string, columns []reader.Column, fill func(add func([]driver.Value) error) error) error {
	table := s.tableSchema + "." + quoteName(name)
	definitions := make([]string, len(columns))
	for i, column := range columns {
		definitions[i] = quoteName(column.Name) + " " + column.Type
	}
	tx, err := s.conn.BeginTx(context.WithoutCancel(ctx), nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	if _, err := tx.Exec("CREATE TABLE " + table + " (" + strings.Join(definitions, ", ") + ")"); err != nil {
		return fmt.Errorf("--table %s: %w", name, plainSQLError(err))
	}
	inserter := rowInserter{tx: tx, table: table, width: len(columns)}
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
			return plainSQLError(err)
		}
	}
	_, err = r.statement.Exec(r.values...)
	r.takes, r.values = len(r.values), r.values[:0]
	return plainSQLError(err)
}

func quoteName(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }
