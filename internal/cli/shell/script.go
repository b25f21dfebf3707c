package shell

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// RunScript stops at the first error. The name is empty for SQL from the command line.
func (s *Session) RunScript(ctx context.Context, script io.Reader, name string) error {
	lines := bufio.NewReader(transform.NewReader(interruptible(ctx, script), unicode.BOMOverride(transform.Nop)))
	var split splitter
	for ended := false; !ended; {
		line, err := lines.ReadString('\n')
		ended = err == io.EOF
		if err != nil && !ended {
			return err
		}
		statements := split.feed(line)
		if ended {
			statements = append(statements, split.finish()...)
		}
		for _, st := range statements {
			err := s.execute(ctx, st.text)
			switch {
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

// execute runs a statement or a dot command, and prints its result.
func (s *Session) execute(ctx context.Context, text string) error {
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
	err = PlainError(err)
	if err != nil && strings.HasPrefix(err.Error(), "no such column") {
		return fmt.Errorf("%w%s", err, s.listColumns(ctx, text))
	}
	return err
}

// listColumns describes the tables whose names occur in a statement.
func (s *Session) listColumns(ctx context.Context, text string) string {
	const query = `SELECT group_concat(format('; the columns of %s are %s', t.name,
		(SELECT group_concat(format('"%w"', name), ', ') FROM pragma_table_info(t.name, t.schema))), '')
		FROM pragma_table_list t WHERE lower(?) GLOB '*[^a-z0-9_]' || lower(t.name) || '[^a-z0-9_]*'`
	var list string
	// The list is only a hint, so an error leaves it empty.
	_ = s.conn.QueryRowContext(ctx, query, text+" ").Scan(&list)
	return list
}
