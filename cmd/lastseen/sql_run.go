package main

import (
	"bufio"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/lastseen-sql/lastseen/internal/cli/output"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

// runScript stops at the first error. The name is empty for SQL from the command line.
func (s *session) runScript(ctx context.Context, script io.Reader, name string) error {
	lines := bufio.NewReader(transform.NewReader(interruptible(ctx, script), unicode.BOMOverride(transform.Nop)))
	var split splitter
	for ended := false; !ended; {
		line, err := lines.ReadString('\n')
		if ended = err == io.EOF; err != nil && !ended {
			return err
		}
		statements := split.feedWithCommands(line)
		if ended {
			statements = append(statements, split.finish()...)
		}
		for _, st := range statements {
			switch err := s.execute(ctx, st.text); {
			case errors.Is(err, errQuit):
				return nil
			case err != nil && name != "":
				return fmt.Errorf("%s, line %d: %w", name, st.line, err)
			case err != nil && st.line > 1:
				return fmt.Errorf("line %d: %w", st.line, err)
			case err != nil:
				return err
			}
		}
	}
	return nil
}

// interruptible ends a read when ctx ends, even if the pipe behind it is silent.
func interruptible(ctx context.Context, in io.Reader) io.Reader {
	out, pipe := io.Pipe()
	context.AfterFunc(ctx, func() { pipe.CloseWithError(ctx.Err()) })
	go func() {
		_, err := io.Copy(pipe, in)
		pipe.CloseWithError(err)
	}()
	return out
}

// feedWithCommands is feed, except that a line such as .tables is a statement by itself.
func (s *splitter) feedWithCommands(line string) []statement {
	if command := strings.TrimSpace(line); s.idle() && strings.HasPrefix(command, ".") {
		s.line++
		return []statement{{command, s.line}}
	}
	return s.feed(line)
}

// execute runs a statement or a dot command, and prints its result.
func (s *session) execute(ctx context.Context, text string) error {
	if strings.HasPrefix(text, ".") {
		return s.dotCommand(ctx, strings.Fields(strings.TrimSuffix(text, ";")))
	}
	if strings.ContainsRune(text, 0) {
		return errors.New("the SQL holds a NUL byte; is the script UTF-8?")
	}
	err := s.query(ctx, text)
	if err != nil && ctx.Err() != nil {
		return ctx.Err()
	}
	if err = plainSQLError(err); err != nil && strings.HasPrefix(err.Error(), "no such column") {
		return fmt.Errorf("%w%s", err, s.listColumns(ctx, text))
	}
	return err
}

// listColumns describes the tables whose names occur in a statement.
func (s *session) listColumns(ctx context.Context, text string) string {
	const query = `SELECT group_concat(format('; the columns of %s are %s', t.name,
		(SELECT group_concat(format('"%w"', name), ', ') FROM pragma_table_info(t.name, t.schema))), '')
		FROM pragma_table_list t WHERE lower(?) GLOB '*[^a-z0-9_]' || lower(t.name) || '[^a-z0-9_]*'`
	var list string
	// The list is only a hint, so an error leaves it empty.
	_ = s.conn.QueryRowContext(ctx, query, text+" ").Scan(&list)
	return list
}

func (s *session) query(ctx context.Context, text string) error {
	defer interruptWhenDone(ctx, s.conn)()
	rows, err := s.conn.QueryContext(ctx, text)
	if err != nil {
		return err
	}
	defer rows.Close()
	columns, err := rows.ColumnTypes()
	if err != nil || len(columns) == 0 {
		return errors.Join(err, rows.Close(), rows.Err())
	}
	names := make([]string, len(columns))
	values, targets, cells := make([]any, len(columns)), make([]any, len(columns)), make([]output.Value, len(columns))
	for i, column := range columns {
		names[i], targets[i] = column.Name(), &values[i]
	}
	if s.printed && s.format == output.Table {
		fmt.Fprintln(s.cmd.OutOrStdout())
	}
	s.printed = true
	out := output.New(s.cmd.OutOrStdout(), s.format, names)
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		for i, value := range values {
			cells[i] = s.cell(value, columns[i])
		}
		if err := out.Row(cells...); err != nil {
			return err
		}
	}
	if err := rows.Err(); err != nil {
		return err
	}
	return out.Close()
}

func (s *session) cell(value any, column *sql.ColumnType) output.Value {
	switch v := value.(type) {
	case int64:
		return output.Int(v)
	case float64:
		return output.Float(v)
	case string:
		return output.Text(v)
	case []byte:
		if s.format == output.Table {
			return output.Text(describeBlob(v))
		}
		return output.Blob(v)
	case time.Time: // the driver parses text in columns declared DATE, DATETIME or TIMESTAMP
		layout := "2006-01-02 15:04:05.999999999"
		if _, offset := v.Zone(); offset != 0 {
			layout += "-07:00"
		} else if column.DatabaseTypeName() == "DATE" && v.Equal(v.Truncate(24*time.Hour)) {
			layout = time.DateOnly
		}
		return output.Text(v.Format(layout))
	}
	return output.Null()
}

// describeBlob sums up a sketch, and shows the start of any other blob.
func describeBlob(blob []byte) string {
	decoded, err := sketchcodec.Decode(blob)
	if err != nil {
		const shown = 24
		if len(blob) > shown {
			return fmt.Sprintf("x'%x...' (%d bytes)", blob[:shown], len(blob))
		}
		return fmt.Sprintf("x'%x'", blob)
	}
	var estimate sketch.Estimate
	switch counter := decoded.(type) {
	case sketch.Timed:
		estimate, err = counter.Count(sketch.AllTime)
	case interface {
		Count() (sketch.Estimate, error)
	}:
		estimate, err = counter.Count()
	default:
		err = errors.ErrUnsupported
	}
	count := ""
	if err == nil && estimate.Lower == estimate.Upper {
		count = fmt.Sprintf(", %d distinct", estimate.Count)
	} else if err == nil {
		count = fmt.Sprintf(", ~%d distinct", estimate.Count)
	}
	return fmt.Sprintf("<%s sketch: %s%s, %d bytes>", decoded.Kind(), decoded.Method(), count, len(blob))
}
