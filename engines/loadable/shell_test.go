package main_test

import (
	"bufio"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/lastseen-sql/lastseen/sqltests"
)

// stock is the real sqlite3 program with the extension loaded.
var stock = sqltests.Engine{Dialect: sqltests.SQLite, Open: func(t *testing.T) sqltests.Session { return startShell(t).query }}

// shell talks to one sqlite3 process.
type shell struct {
	input  io.Writer
	output *bufio.Reader
	// messages is a file, so that all of an error is there once the end mark is.
	messages *os.File
}

const endMark = "-- end of output --\n"

func startShell(tb testing.TB) *shell {
	tb.Helper()
	command := exec.Command(sqlite3(tb), "-batch", "-init", os.DevNull)
	name := library(tb)
	messages := filepath.Join(tb.TempDir(), "messages")
	written, err1 := os.Create(messages)
	read, err2 := os.Open(messages)
	input, err3 := command.StdinPipe()
	output, err4 := command.StdoutPipe()
	command.Stderr = written
	if err := errors.Join(err1, err2, err3, err4, command.Start()); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() {
		input.Close()
		// The status is 1 after any error in SQL, so only others are faults.
		err := command.Wait()
		if err != nil && command.ProcessState.ExitCode() != 1 {
			tb.Errorf("sqlite3 ended with %v", err)
		}
		written.Close()
		read.Close()
	})
	s := &shell{input: input, output: bufio.NewReader(output), messages: read}
	s.must(tb, ".mode quote\n.load '"+name+"'")
	return s
}

// send returns what the lines print, and what they complain of as the error.
func (s *shell) send(lines string) (string, error) {
	if _, err := fmt.Fprintf(s.input, "%s\n.print '%s'\n", lines, strings.TrimSpace(endMark)); err != nil {
		return "", err
	}
	var printed strings.Builder
	for {
		line, readErr := s.output.ReadString('\n')
		if readErr == nil && line != endMark {
			printed.WriteString(line)
			continue
		}
		message, err := io.ReadAll(s.messages)
		if len(message) > 0 {
			err = errors.New(string(message))
		}
		return printed.String(), errors.Join(err, readErr)
	}
}

func (s *shell) must(tb testing.TB, lines string) string {
	tb.Helper()
	printed, err := s.send(lines)
	if err != nil {
		tb.Fatalf("%s: %v", lines, err)
	}
	return strings.TrimSpace(printed)
}

// literal is one cell of ".mode quote", and what follows it.
var literal = regexp.MustCompile(`('(?:[^']|'')*'|X'[0-9a-fA-F]*'|[^,\n]+)([,\n])`)

func (s *shell) query(statement string) ([]sqltests.Row, error) {
	printed, err := s.send(statement + ";")
	if err != nil {
		return nil, err
	}
	var rows []sqltests.Row
	var row sqltests.Row
	for _, match := range literal.FindAllStringSubmatch(printed, -1) {
		cell, err := unquote(match[1])
		if err != nil {
			return nil, err
		}
		row = append(row, cell)
		if match[2] == "\n" {
			rows, row = append(rows, row), nil
		}
	}
	return rows, nil
}

// unquote spells a cell as database/sql does.
func unquote(cell string) ([]byte, error) {
	switch {
	case cell == "NULL":
		return nil, nil
	case cell[0] == '\'':
		return []byte(strings.ReplaceAll(cell[1:len(cell)-1], "''", "'")), nil
	case cell[0] == 'X':
		return hex.DecodeString(cell[2 : len(cell)-1])
	case strings.Contains(cell, "."):
		x, err := strconv.ParseFloat(cell, 64)
		return strconv.AppendFloat(nil, x, 'g', -1, 64), err
	}
	return []byte(cell), nil
}
