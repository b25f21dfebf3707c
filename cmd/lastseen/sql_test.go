package main

import (
	"context"
	"database/sql"
	"io"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// succeed runs a command line in this process and returns what it printed.
func succeed(tb testing.TB, stdin string, args ...string) string {
	tb.Helper()
	var stdout, stderr strings.Builder
	if status := run(tb.Context(), args, strings.NewReader(stdin), &stdout, &stderr); status != exitOK {
		tb.Fatalf("%q: status %d: %s", args, status, stderr.String())
	}
	return stdout.String()
}

func TestSQLBesideAWriterInWALMode(t *testing.T) {
	path := filepath.Join(t.TempDir(), "served.db")
	succeed(t, "", "sql", "--db", path, "PRAGMA journal_mode=WAL; CREATE TABLE t (x); INSERT INTO t VALUES (1)")
	server, err := sql.Open("sqlite", path)
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	writing, err := server.Begin()
	if err == nil {
		_, err = writing.Exec("INSERT INTO t VALUES (10)")
	}
	if err != nil {
		t.Fatal(err)
	}

	if got := succeed(t, "y\n5\n", "sql", "--db", path, "--table", "u=-", "--format", "csv", "SELECT sum(x + y) AS n FROM t, u"); got != "n\n6\n" {
		t.Errorf("reading during a write: %q", got)
	}
	time.AfterFunc(200*time.Millisecond, func() { _ = writing.Commit() })
	// The write waits only if nothing of ours has read the file in its transaction.
	script := "BEGIN; DELETE FROM u WHERE NOT b; INSERT INTO t SELECT y FROM u WHERE b; COMMIT; SELECT sum(x) AS n FROM t"
	if got := succeed(t, "y,b\n100,true\n", "sql", "--db", path, "--table", "u=-", "--format", "csv", script); got != "n\n111\n" {
		t.Errorf("writing after a write: %q", got)
	}
}

func TestInterruptEndsEveryWait(t *testing.T) {
	const forever = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) "
	for _, args := range [][]string{
		{"count", "-", "--item", "a", "--time", "b"},
		{"sql", "--table", "t=-", "SELECT 1"},
		{"sql"},
		{"sql", forever + "SELECT count(*) FROM n"},
		{"sql", forever + "SELECT i FROM n WHERE i < 3"},
		{"sample", "--rows", "1000000000000"},
	} {
		silent, pipe := io.Pipe()
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(50*time.Millisecond, cancel)
		var stderr strings.Builder
		if status := run(ctx, args, silent, io.Discard, &stderr); status != exitFailure || stderr.String() != "lastseen: interrupted\n" {
			t.Errorf("%q: status %d, %q", args, status, stderr.String())
		}
		pipe.Close()
	}
}
