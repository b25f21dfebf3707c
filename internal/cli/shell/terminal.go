package shell

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"unicode"

	"github.com/peterh/liner"
)

// Interact reads statements from the terminal until the user leaves.
func (s *Session) Interact(version string) error {
	editor := liner.NewLiner()
	defer editor.Close()
	editor.SetCtrlCAborts(true)
	editor.SetMultiLineMode(true)
	editor.SetTabCompletionStyle(liner.TabPrints)
	editor.SetWordCompleter(completeWord)
	history := openHistory(editor)
	fmt.Fprintf(s.Stderr, "lastseen %s. Type .help for help.\n", version)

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
			fmt.Fprintln(s.Stderr)
			return nil
		case err != nil:
			return err
		}
		statements := split.feed(line + "\n")
		entry = append(entry, line)
		if split.idle() {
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
		line, err = editor.Prompt(prompt)
		if errors.Is(err, liner.ErrNotTerminalOutput) {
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
func (s *Session) executeTyped(ctx context.Context, statements []statement) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt)
	defer stop()
	s.printed = false
	for _, st := range statements {
		err := s.execute(ctx, st.text)
		if errors.Is(err, context.Canceled) {
			s.Notify("interrupted")
		} else if err != nil && !errors.Is(err, errQuit) {
			s.Notify("%v", err)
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

func isWordPart(r rune) bool {
	return r > unicode.MaxASCII || r == '_' || r == '$' || unicode.IsLetter(r) || unicode.IsDigit(r)
}
