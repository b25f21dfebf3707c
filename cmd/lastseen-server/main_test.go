package main

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/internal/testkit/mysqltest"
)

const asServer = "LASTSEEN_TEST_AS_SERVER"

// TestMain lets the test binary stand in for the command.
func TestMain(m *testing.M) {
	if os.Getenv(asServer) != "" {
		main()
	}
	os.Exit(m.Run())
}

// process is the server as a process of its own, on a free loopback port.
type process struct {
	*exec.Cmd
	address string
}

func launch(tb testing.TB, path, password string, flags ...string) process {
	tb.Helper()
	command := exec.Command(os.Args[0], append([]string{"--db", path, "--listen", "127.0.0.1:0"}, flags...)...)
	command.Env = append(os.Environ(), asServer+"=1", passwordVariable+"="+password)
	messages, err := command.StderrPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() {
		_ = command.Process.Kill()
		_ = command.Wait()
	})
	first, _ := bufio.NewReader(messages).ReadString('\n')
	_, address, found := strings.Cut(strings.TrimSpace(first), `" on `)
	if !found {
		tb.Fatalf("the server said %q", first)
	}
	go func() { _, _ = io.Copy(io.Discard, messages) }()
	return process{command, address}
}

func newPath(tb testing.TB) string { return filepath.Join(tb.TempDir(), "analytics.db") }

func TestCommandLine(t *testing.T) {
	version = "v1.2.3"
	path, junk := newPath(t), filepath.Join(t.TempDir(), "visits.csv")
	if err := os.WriteFile(junk, bytes.Repeat([]byte("page,visitor\n"), 99), 0o600); err != nil {
		t.Fatal(err)
	}
	const free = "--listen=127.0.0.1:0"
	for _, test := range []struct {
		args   []string
		status int
		says   string
	}{
		{[]string{"--version"}, 0, "lastseen-server version v1.2.3"},
		{[]string{"--help"}, 0, `(default "127.0.0.1:3306")`},
		{[]string{}, 2, "--db is missing"},
		{[]string{path}, 2, "for usage"},
		{[]string{"--db", path, "--port=1"}, 2, "unknown flag: --port"},
		{[]string{"--db", path, "--listen=3306"}, 2, "is not HOST:PORT"},
		{[]string{"--db", path, "--listen=0.0.0.0:0"}, 2, "set LASTSEEN_PASSWORD"},
		{[]string{"--db", path, free, "--tls-cert", junk}, 2, "go together"},
		{[]string{"--db", path, free, "--max-connections=0"}, 2, "out of range"},
		{[]string{"--db", path, free, "--memory=256"}, 2, "32 MiB or more, such as 256MiB"},
		{[]string{"--db", path, free, "--max-packet=1"}, 2, "out of range"},
		{[]string{"--db", path, free, "--tls-cert", junk, "--tls-key", junk}, 1, "cannot use --tls-cert"},
		{[]string{"--db", path, free, "--read-only"}, 1, "cannot open"},
		{[]string{"--db", filepath.Join(path, "deeper.db"), free}, 1, "cannot open"},
		{[]string{"--db", junk, free}, 1, "not a database"},
	} {
		var output bytes.Buffer
		status := run(t.Context(), test.args, "", &output, &output)
		if status != test.status || !strings.Contains(output.String(), test.says) {
			t.Errorf("%q: status %d, %q; want %d, %q", test.args, status, output.String(), test.status, test.says)
		}
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("a server that did not start made its file")
	}
}

func TestSigtermDrainsAndExits(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no SIGTERM")
	}
	path := newPath(t)
	server := launch(t, path, "")
	idle, writer := mysqltest.Dial(t, server.address), mysqltest.Dial(t, server.address)
	writer.Run("CREATE TABLE t (v INT)", "BEGIN", "INSERT INTO t VALUES (1)")
	if err := server.Process.Signal(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}
	for idle.PingContext(t.Context()) == nil {
		time.Sleep(time.Millisecond)
	}
	writer.Run("COMMIT")
	if err := server.Wait(); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(path + "-wal"); err == nil {
		t.Error("the log was left beside the file")
	}
	mysqltest.OpenFile(t, path).Want("SELECT v FROM t", "1")
}

// Each batch is 20 rows and a mark in a sketch. Half the writers put that in a
// transaction, and half leave the rows to one statement. A plain INSERT then logs it.
func TestCommitsSurviveKill(t *testing.T) {
	path := newPath(t)
	var batches atomic.Int64
	var acknowledged sync.Map
	for round := range 4 {
		server := launch(t, path, "")
		c := mysqltest.Dial(t, server.address)
		c.Run("CREATE TABLE IF NOT EXISTS parts (batch INT, part INT, marked BOOL, padding TEXT, PRIMARY KEY (batch, part))",
			"CREATE TABLE IF NOT EXISTS marks (id INT PRIMARY KEY, s LONGBLOB)", "CREATE TABLE IF NOT EXISTS logged (batch INT)")
		var writers sync.WaitGroup
		done := make(chan struct{}, 1000)
		for i := range 4 {
			writer := mysqltest.Dial(t, server.address)
			writers.Go(func() {
				for {
					batch := batches.Add(1)
					for _, statement := range append(writeBatch(batch, i%2 == 0), fmt.Sprintf("INSERT INTO logged VALUES (%d)", batch)) {
						if _, err := writer.Rows(statement); err != nil {
							return
						}
					}
					acknowledged.Store(batch, true)
					done <- struct{}{}
				}
			})
		}
		for range 10 {
			select {
			case <-done:
			case <-time.After(time.Minute):
				t.Fatal("the writers have stopped")
			}
		}
		time.Sleep(time.Duration(round) * 700 * time.Microsecond) // to land at different points of a commit
		if err := server.Process.Kill(); err != nil {
			t.Fatal(err)
		}
		writers.Wait()
		_ = server.Wait()
	}

	c := mysqltest.Dial(t, launch(t, path, "").address)
	acknowledged.Range(func(batch, _ any) bool {
		c.Want("SELECT count(*) FROM parts WHERE batch = ?", "20", batch)
		c.Want("SELECT count(*) FROM logged WHERE batch = ?", "1", batch)
		return true
	})
	c.Want("SELECT batch FROM parts GROUP BY batch HAVING count(*) <> 20", "")
	c.Want("SELECT hex(s) FROM marks", c.Text("SELECT hex(distinct_window(batch, batch)) FROM parts WHERE marked"))
	mysqltest.OpenFile(t, path).Want("PRAGMA integrity_check", "ok")
}

func writeBatch(batch int64, marked bool) []string {
	rows := make([]string, 20)
	for part := range rows {
		rows[part] = fmt.Sprintf("(%d, %d, %s, repeat('x', 900))", batch, part, strconv.FormatBool(marked))
	}
	insert := func(rows []string) string { return "INSERT INTO parts VALUES " + strings.Join(rows, ", ") }
	if !marked {
		return []string{insert(rows)}
	}
	mark := fmt.Sprintf("INSERT INTO marks VALUES (1, distinct_add(NULL, %d, %[1]d)) ON DUPLICATE KEY UPDATE s = distinct_add(s, %[1]d, %[1]d)", batch)
	return []string{"BEGIN", insert(rows[:10]), mark, insert(rows[10:]), "COMMIT"}
}
