package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/peterh/liner"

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

func (s *session) dotCommand(ctx context.Context, words []string) error {
	argument := strings.Join(words[1:], " ")
	switch words[0] {
	case ".help":
		_, err := io.WriteString(s.cmd.OutOrStdout(), shellHelp)
		return err
	case ".tables":
		return s.printLines(ctx, "SELECT DISTINCT name FROM "+userSchema+" AND type IN ('table', 'view') ORDER BY name")
	case ".schema":
		return s.printLines(ctx, "SELECT sql || ';' FROM "+userSchema+" AND (?1 = '' OR tbl_name = ?1 COLLATE NOCASE)", argument)
	case ".functions":
		_, err := fmt.Fprintln(s.cmd.OutOrStdout(), strings.Join(functionNames(), "\n"))
		return err
	case ".format", ".mode":
		return s.format.Set(argument)
	case ".quit", ".exit", ".q":
		return errQuit
	}
	return fmt.Errorf("there is no command %s; .help lists them", words[0])
}

// printLines prints a query's one column of text, with no header.
func (s *session) printLines(ctx context.Context, query string, args ...any) error {
	rows, err := s.conn.QueryContext(ctx, query, args...)
	if err != nil {
		return plainSQLError(err)
	}
	defer rows.Close()
	for rows.Next() {
		var line string
		if err := rows.Scan(&line); err != nil {
			return err
		}
		fmt.Fprintln(s.cmd.OutOrStdout(), output.PrintableLines(line))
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

func (s *session) shell() error {
	editor := liner.NewLiner()
	defer editor.Close()
	editor.SetCtrlCAborts(true)
	editor.SetMultiLineMode(true)
	editor.SetTabCompletionStyle(liner.TabPrints)
	editor.SetWordCompleter(completeWord)
	history := openHistory(editor)
	fmt.Fprintf(s.cmd.ErrOrStderr(), "lastseen %s. Type .help for help.\n", currentVersion())

	// Ctrl-C stops only the statement that is running, but SIGTERM ends the shell.
	alive, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	defer stop()
	var split splitter
	var entry []string
	for {
		prompt := "lastseen> "
		if !split.idle() {
			prompt = "     ...> "
		}
		line, err := readLine(alive, editor, prompt)
		switch {
		case errors.Is(err, liner.ErrPromptAborted):
			split, entry = splitter{}, nil
			continue
		case errors.Is(err, io.EOF):
			fmt.Fprintln(s.cmd.ErrOrStderr())
			return nil
		case err != nil:
			return err
		}
		statements := split.feedWithCommands(line + "\n")
		if entry = append(entry, line); split.idle() {
			history.add(entry)
			entry = nil
		}
		if errors.Is(s.executeTyped(alive, statements), errQuit) {
			return nil
		}
	}
}

func readLine(ctx context.Context, editor *liner.State, prompt string) (string, error) {
	var line string
	typed := make(chan error, 1)
	go func() {
		var err error
		if line, err = editor.Prompt(prompt); errors.Is(err, liner.ErrNotTerminalOutput) {
			err = errors.New("the shell needs a terminal for its output; give the SQL as an argument or with -f FILE")
		}
		typed <- err
	}()
	select {
	case err := <-typed:
		return line, err
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

// executeTyped reports the error of a statement, and drops the rest of its line.
func (s *session) executeTyped(ctx context.Context, statements []statement) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt)
	defer stop()
	s.printed = false
	for _, st := range statements {
		err := s.execute(ctx, st.text)
		if errors.Is(err, context.Canceled) {
			notify(s.cmd, "interrupted")
		} else if err != nil && !errors.Is(err, errQuit) {
			notify(s.cmd, "%v", err)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func completeWord(line string, position int) (head string, words []string, tail string) {
	before, tail := string([]rune(line)[:position]), string([]rune(line)[position:])
	head = strings.TrimRightFunc(before, isWordPart)
	if typed := strings.ToLower(before[len(head):]); typed != "" {
		words = slices.DeleteFunc(functionNames(), func(name string) bool { return !strings.HasPrefix(name, typed) })
	}
	return head, words, tail
}

// history keeps entries across runs. It is a comfort, so a file that cannot be
// read or written is no error.
type history struct {
	editor *liner.State
	path   string
}

func openHistory(editor *liner.State) history {
	path, chosen := os.LookupEnv("LASTSEEN_HISTORY")
	if home, err := os.UserHomeDir(); !chosen && err == nil {
		path = filepath.Join(home, ".lastseen_history")
	}
	saved, _ := os.ReadFile(path)
	// liner's own ReadHistory gives up at a line of over 4 KiB.
	for line := range strings.Lines(string(saved)) {
		editor.AppendHistory(strings.TrimSuffix(line, "\n"))
	}
	return history{editor, path}
}

// add makes one entry of a statement's lines, so that it comes back whole.
func (h history) add(lines []string) {
	entry := strings.Join(lines, " ")
	if strings.TrimSpace(entry) == "" {
		return
	}
	// On one line, a comment would swallow what followed it.
	if !slices.ContainsFunc(lines[:len(lines)-1], func(line string) bool { return strings.Contains(line, "--") }) {
		lines = []string{entry}
	}
	for _, line := range lines {
		h.editor.AppendHistory(line)
	}
	var all bytes.Buffer
	if _, err := h.editor.WriteHistory(&all); err == nil && h.path != "" {
		_ = os.WriteFile(h.path, all.Bytes(), 0o600)
	}
}
