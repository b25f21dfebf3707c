package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lastseen-sql/lastseen/engines/sqlite"
	"github.com/lastseen-sql/lastseen/internal/cli/output"
	"github.com/lastseen-sql/lastseen/internal/reader"
)

func init() { register(newSQLCommand) }

type sqlCommand struct {
	database   string
	tables     []string
	keepText   []string
	format     output.Format
	scriptPath string
	input      reader.Options
}

func newSQLCommand() *cobra.Command {
	var c sqlCommand
	cmd := &cobra.Command{
		Use:   "sql ['SQL' | -f FILE]",
		Short: "Run SQL with the sketch functions, on files or a SQLite database",
		Long: `Run SQL in an embedded SQLite that has distinct_window and the other functions.
A script may hold many statements, and stops at the first that fails. With no SQL,
this is a shell on a terminal, and otherwise reads a script from standard input.

--table makes a file a table for this run. It is not stored in --db.`,
		Example: `  lastseen sql --table visits=visits.csv \
    "SELECT page, distinct_count(distinct_window(visitor, at), '2026-03-24') FROM visits GROUP BY page"
  lastseen sql --db reach.db --table visits=visits.csv \
    "CREATE TABLE reach AS SELECT page, distinct_window(visitor, at) AS s FROM visits GROUP BY page"
  lastseen sql --db reach.db --format csv "SELECT page, distinct_count(s, '2026-03-30') FROM reach"
  lastseen sql --db reach.db`,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              c.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&c.database, "db", "", "the SQLite `FILE` to open or create (default: a temporary database)")
	flags.StringArrayVar(&c.tables, "table", nil, "read files as a table: `NAME=PATH` (repeatable; the same NAME adds rows)")
	addFormatFlag(cmd, &c.format)
	flags.StringVarP(&c.scriptPath, "file", "f", "", "read the SQL from this `FILE`")
	flags.StringArrayVar(&c.keepText, "text", nil, "keep this `COLUMN` of a --table as it is written, not as numbers or times (repeatable)")
	addReaderFlags(cmd, &c.input)
	return cmd
}

func (c *sqlCommand) run(cmd *cobra.Command, args []string) error {
	if len(args) > 1 || len(args) == 1 && c.scriptPath != "" {
		return usageErrorf("give the SQL as one argument in quotes, or with -f FILE")
	}
	sqlFromStdin := len(args) == 0 && (c.scriptPath == "" || c.scriptPath == "-")
	tables, err := parseTableFlags(c.tables, sqlFromStdin)
	if err != nil {
		return usageError{err}
	}
	script, scriptName := cmd.InOrStdin(), "standard input"
	if len(args) == 1 {
		script, scriptName = strings.NewReader(args[0]), ""
	} else if !sqlFromStdin {
		file, err := os.Open(c.scriptPath)
		if err != nil {
			return err
		}
		defer file.Close()
		script, scriptName = file, c.scriptPath
	}

	s, err := openSession(cmd, c.database, c.format)
	if err != nil {
		return err
	}
	defer s.close()
	for _, table := range tables {
		if err := c.loadTable(s, table); err != nil {
			return err
		}
	}
	if sqlFromStdin && output.IsTerminal(script) {
		return s.shell()
	}
	return s.runScript(cmd.Context(), script, scriptName)
}

// A session is one connection, so that temporary tables and transactions last.
type session struct {
	cmd    *cobra.Command
	db     *sql.DB
	conn   *sql.Conn
	format output.Format
	// tableSchema takes the --table tables: main, unless that is the user's file.
	tableSchema string
	printed     bool
}

func openSession(cmd *cobra.Command, path string, format output.Format) (*session, error) {
	if err := sqlite.Register(); err != nil {
		return nil, err
	}
	s := &session{cmd: cmd, format: format, tableSchema: "main"}
	// An empty name is a private database that moves to disk when it grows.
	name := "file:?_pragma=cache_size(-65536)"
	if path != "" && path != ":memory:" {
		absolute, err := filepath.Abs(path)
		if err != nil {
			return nil, err
		}
		// The timeout waits out a writer such as lastseen-server.
		uri := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/"), RawQuery: "_pragma=busy_timeout(30000)"}
		name, s.tableSchema = uri.String(), "temp"
	}
	var err error
	// Without _dqs=0, a misspelt "column" in double quotes is a string, and counts as one item.
	if s.db, err = sql.Open("sqlite", name+"&_dqs=0"); err != nil {
		return nil, err
	}
	if s.conn, err = s.db.Conn(cmd.Context()); err == nil {
		// SQLite looks at the file only when a statement needs it.
		if _, err = s.conn.ExecContext(cmd.Context(), "SELECT count(*) FROM sqlite_schema"); err != nil {
			s.conn.Close()
		}
	}
	if err != nil {
		s.db.Close()
		return nil, fmt.Errorf("cannot open %s: %w", path, plainSQLError(err))
	}
	return s, nil
}

func (s *session) close() {
	if _, err := s.conn.ExecContext(context.Background(), "ROLLBACK"); err == nil {
		notify(s.cmd, "a transaction was still open, and has been rolled back")
	}
	s.conn.Close()
	s.db.Close()
}

// plainSQLError drops the driver's wrapping, so that the message starts with its cause.
func plainSQLError(err error) error {
	var coded interface{ Code() int }
	if !errors.As(err, &coded) {
		return err
	}
	text := strings.TrimSuffix(err.Error(), " (SQLITE_BUSY)")
	text = strings.TrimSuffix(text, fmt.Sprintf(" (%d)", coded.Code()))
	return errors.New(strings.TrimPrefix(text, "SQL logic error: "))
}
