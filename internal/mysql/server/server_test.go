package server

import (
	"context"
	"fmt"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/internal/testkit/mysqltest"
	"github.com/lastseen-sql/lastseen/sqltests"
)

// running is a server on a free loopback port, which stops with the test.
type running struct {
	*Server
	tb testing.TB
	// shutDown starts the drain, and stop also waits for its end.
	shutDown context.CancelFunc
	stop     func() error
}

func start(tb testing.TB, changes ...func(*Config)) running {
	tb.Helper()
	config := Defaults()
	config.Path, config.Listen = filepath.Join(tb.TempDir(), "analytics.db"), "127.0.0.1:0"
	for _, change := range changes {
		change(&config)
	}
	s, err := New(config)
	if err != nil {
		tb.Fatal(err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	served := make(chan error, 1)
	go func() { served <- s.Serve(ctx) }()
	stop := sync.OnceValue(func() error {
		cancel()
		return <-served
	})
	tb.Cleanup(func() {
		if err := stop(); err != nil {
			tb.Error(err)
		}
	})
	return running{Server: s, tb: tb, shutDown: cancel, stop: stop}
}

func at(path string) func(*Config) { return func(c *Config) { c.Path = path } }

func (r running) dial() mysqltest.Client { return mysqltest.Dial(r.tb, r.Addr()) }
func (r running) file() mysqltest.Client { return mysqltest.OpenFile(r.tb, r.config.Path) }

// series is the start of a SQLite statement that can read 1 to n from series(n).
func series(n int) string {
	return fmt.Sprintf("WITH RECURSIVE series(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM series WHERE n < %d) ", n)
}

// eventually waits for something that the server does in its own time.
func eventually(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !happened(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func TestScriptsInTextProtocol(t *testing.T) {
	sqltests.Run(t, sqltests.Engine{Dialect: sqltests.MySQL, Open: func(t *testing.T) sqltests.Session { return start(t).dial().Session }})
}

func TestScriptsInBinaryProtocol(t *testing.T) {
	sqltests.Run(t, sqltests.Engine{Dialect: sqltests.MySQL, Open: func(t *testing.T) sqltests.Session {
		client := start(t).dial()
		return func(statement string) ([]sqltests.Row, error) {
			prepared, err := client.PrepareContext(t.Context(), statement)
			if err != nil {
				return nil, err
			}
			defer prepared.Close()
			return sqltests.ReadRows(prepared.Query())
		}
	}})
}
