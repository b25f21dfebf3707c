package shell

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// A Script is SQL to run.
type Script struct {
	Name   string // for messages; empty for SQL from the command line
	Reader io.Reader
	Text   string // all of it, or empty if that cannot be known beforehand
}

// FileScript looks ahead through a file, unless it is a pipe or a long dump.
func FileScript(file *os.File) Script {
	const longest = 1 << 20
	script := Script{Name: file.Name(), Reader: file}
	info, err := file.Stat()
	if err == nil && info.Mode().IsRegular() && info.Size() <= longest {
		// An error here is met again, and reported, when the script runs.
		text, _ := io.ReadAll(decoded(io.NewSectionReader(file, 0, longest)))
		script.Text = string(text)
	}
	return script
}

func decoded(in io.Reader) io.Reader {
	return transform.NewReader(in, unicode.BOMOverride(transform.Nop))
}

// RunScript stops at the first error.
func (s *Session) RunScript(ctx context.Context, script Script) error {
	lines := bufio.NewReader(decoded(interruptible(ctx, script.Reader)))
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
			case err != nil && script.Name != "":
				return fmt.Errorf("%s, line %d: %w", script.Name, st.line, err)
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
