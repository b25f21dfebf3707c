package shell

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/lastseen-sql/lastseen/internal/cli/output"
	"github.com/lastseen-sql/lastseen/sqlfuncs"
)

var errQuit = errors.New("quit")

const shellHelp = `Statements end with a semicolon and may run over several lines.
Tab completes a function's name, and Ctrl-C stops a statement.

.tables           list the tables and views
.schema [TABLE]   show how they were made
.functions        list the sketch functions
.format FORMAT    print results as table, csv or json
.help             show this
.quit             leave, as Ctrl-D does
`

const userSchema = `(SELECT * FROM main.sqlite_schema UNION ALL SELECT * FROM temp.sqlite_schema) WHERE name NOT LIKE 'sqlite\_%' ESCAPE '\'`

func (s *Session) dotCommand(ctx context.Context, words []string) error {
	argument := strings.Join(words[1:], " ")
	switch words[0] {
	case ".help":
		_, err := io.WriteString(s.Stdout, shellHelp)
		return err
	case ".tables":
		return s.printLines(ctx, "SELECT DISTINCT name FROM "+userSchema+" AND type IN ('table', 'view') ORDER BY name")
	case ".schema":
		return s.printLines(ctx, "SELECT sql || ';' FROM "+userSchema+" AND (?1 = '' OR tbl_name = ?1 COLLATE NOCASE)", argument)
	case ".functions":
		_, err := fmt.Fprintln(s.Stdout, strings.Join(functionNames(), "\n"))
		return err
	case ".format", ".mode":
		return s.Format.Set(argument)
	case ".quit", ".exit", ".q":
		return errQuit
	}
	return fmt.Errorf("there is no command %s; .help lists them", words[0])
}

// printLines prints a query's one column of text, with no header.
func (s *Session) printLines(ctx context.Context, query string, args ...any) error {
	rows, err := s.conn.QueryContext(ctx, query, args...)
	if err != nil {
		return PlainError(err)
	}
	defer rows.Close()
	for rows.Next() {
		var line string
		if err := rows.Scan(&line); err != nil {
			return err
		}
		fmt.Fprintln(s.Stdout, output.PrintableLines(line))
	}
	return rows.Err()
}

func functionNames() []string {
	var names []string
	for _, function := range sqlfuncs.All() {
		names = append(names, function.Name())
	}
	return names
}
