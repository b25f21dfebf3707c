package server

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/internal/testkit/mysqltest"
)

func TestOnlyLoopbackMayGoWithoutAPassword(t *testing.T) {
	// Nothing here listens: only the rule is asked.
	for address, allowed := range map[string]bool{"127.0.0.1:1": true, "[::1]:1": true, ":1": false, "0.0.0.0:1": false, "[::]:1": false, "192.0.2.1:1": false} {
		_, err := listenAddress(Config{Listen: address})
		if allowed != (err == nil) || !allowed && !errors.Is(err, ErrNeedsPassword) {
			t.Errorf("%s without a password: %v", address, err)
		}
		if _, err := listenAddress(Config{Listen: address, Password: "secret"}); err != nil {
			t.Errorf("%s with a password: %v", address, err)
		}
	}
}

func TestLogin(t *testing.T) {
	for _, password := range []string{"", "sécret"} {
		s := start(t, func(c *Config) { c.User, c.Password = "reader", password })
		for _, attempt := range [][2]string{{"reader", ""}, {"reader", "sécret"}, {"reader", "wrong"}, {"root", password}} {
			login := mysqltest.Login(s.Addr())
			login.User, login.Passwd, login.DBName = attempt[0], attempt[1], "analytics"
			_, err := mysqltest.Try(t, login)
			right := attempt == [2]string{"reader", password}
			if right != (err == nil) || !right && !strings.Contains(err.Error(), "Error 1045") {
				t.Errorf("password %q, logging in as %q: %v", password, attempt, err)
			}
		}
	}
}

func TestTLSIsRequiredOnceGiven(t *testing.T) {
	issuer := httptest.NewTLSServer(nil) // for its certificate of 127.0.0.1
	issuer.Close()
	s := start(t, func(c *Config) { c.TLS = &tls.Config{Certificates: issuer.TLS.Certificates} })
	login := mysqltest.Login(s.Addr())
	if _, err := mysqltest.Try(t, login); err == nil || !strings.Contains(err.Error(), "requires TLS") {
		t.Errorf("without TLS: %v", err)
	}
	login.TLS = &tls.Config{RootCAs: x509.NewCertPool(), ServerName: "127.0.0.1"}
	login.TLS.RootCAs.AddCert(issuer.Certificate())
	c, err := mysqltest.Try(t, login)
	if err != nil {
		t.Fatal(err)
	}
	s.file().Run("CREATE TABLE t AS " + series(5000) + "SELECT n FROM series")
	c.Refuses("SELECT distinct_count(if(n = 5000, 'x', NULL)) FROM t", "is not a sketch")
	c.Want("SELECT count(*) FROM t", "5000")
}

func TestReadOnly(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plain #1?.db")
	if _, err := New(Config{Path: path, Listen: "127.0.0.1:0", ReadOnly: true}); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a missing file: %v", err)
	}
	writer := start(t, at(path)).dial()
	writer.Run("CREATE TABLE t (v INT)", "INSERT INTO t VALUES (1)", "CREATE VIEW w AS SELECT v FROM t")
	c := start(t, at(path), func(c *Config) { c.ReadOnly = true }).dial()
	for _, statement := range []string{
		"INSERT INTO t VALUES (2)", "REPLACE INTO t VALUES (2)", "UPDATE t SET v = 2", "DELETE FROM t", "TRUNCATE t", "DROP TABLE t",
		"WITH c AS (SELECT 1) DELETE FROM t", "CREATE TABLE u AS SELECT 1", "CREATE INDEX i ON t (v)", "DROP VIEW w", "RENAME TABLE t TO u",
	} {
		c.Refuses(statement, "--read-only")
	}
	c.Refuses("INSERT INTO t VALUES (?)", "--read-only", 2)
	c.Refuses("SET GLOBAL read_only = 0", "Error 1227")
	c.Refuses("EXPLAIN ANALYZE DELETE FROM t", "Error")
	writer.Run("INSERT INTO t VALUES (3)")
	c.Want("SELECT v FROM w ORDER BY v FOR UPDATE", "1; 3")
}

func TestClientsCannotUseTheHostsFiles(t *testing.T) {
	folder := filepath.ToSlash(t.TempDir())
	if err := os.WriteFile(folder+"/private", []byte("1\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	c := start(t).dial()
	c.Run("CREATE TABLE t (v TEXT)")
	for _, statement := range []string{
		`SELECT load_file("DIR/private")`,
		`INSERT INTO t VALUES ((SELECT LOAD_FILE("DIR/private")))`,
		`CREATE VIEW w AS SELECT load_file("DIR/private")`,
		`CREATE TABLE u (v TEXT DEFAULT (load_file("DIR/private")))`,
		`LOAD DATA INFILE "DIR/private" INTO TABLE t`,
		`SELECT 1 INTO OUTFILE "DIR/new"`,
		`SELECT 1 INTO DUMPFILE "DIR/new"`,
		`WITH c AS (SELECT 1) SELECT * FROM c INTO OUTFILE "DIR/new"`,
	} {
		statement = strings.ReplaceAll(statement, "DIR", folder)
		c.Refuses(statement, "clients may not use the server's files")
		if _, err := c.Rows("PREPARE later FROM '" + statement + "'"); err == nil {
			c.Refuses("EXECUTE later", "clients may not use the server's files")
		}
	}
	for _, setting := range []string{"GLOBAL secure_file_priv", "@@global.secure_file_priv", "PERSIST secure_file_priv", "secure_file_priv"} {
		c.Refuses("SET "+setting+" = ''", "secure_file_priv")
	}
	c.Refuses("SET @a = 1, GLOBAL max_connections = 1", "only their own session")
	c.Refuses("SELECT * FROM mysql.user", "database not found")
	c.Want("SELECT count(*) FROM t", "0")
	files, err := os.ReadDir(folder)
	if err != nil || len(files) != 1 {
		t.Errorf("the folder holds %v, %v", files, err)
	}
}

func TestConnectionLimit(t *testing.T) {
	s := start(t, func(c *Config) { c.MaxConnections = 2 })
	first, _ := s.dial(), s.dial()
	_, err := mysqltest.Try(t, mysqltest.Login(s.Addr()))
	if err == nil || !strings.Contains(err.Error(), "Error 1040") {
		t.Errorf("the third client: %v", err)
	}
	first.Close()
	eventually(t, "the place is free", func() bool {
		_, err := mysqltest.Try(t, mysqltest.Login(s.Addr()))
		return err == nil
	})
}

func TestPacketLimit(t *testing.T) {
	s := start(t, func(c *Config) { c.MaxPacket = 100_000 })
	c := s.dial()
	c.Want("SELECT @@max_allowed_packet", "100000")
	for range 30 { // the limit is for each, not for all
		c.Want("SELECT length(?)", "99000", strings.Repeat("x", 99_000))
	}
	c.Refuses("SELECT '"+strings.Repeat("x", 100_000)+"'", "Error 1153")
	c = s.dial() // the driver hangs up on that error
	c.Refuses("SELECT length(?)", "Error 1153", strings.Repeat("x", 100_001))
	c = s.dial()
	_, err := c.Rows("SELECT '" + strings.Repeat("x", 4<<20) + "'")
	if err == nil || strings.Contains(err.Error(), "1153") {
		t.Errorf("a far larger packet should end the connection unread: %v", err)
	}
	s.dial().Want("SELECT 1", "1")
}

// endless would run for days.
const endless = "SELECT distinct_window(a.n, b.n + c.n + d.n) AS s FROM big a, big b, big c, big d"

// launch runs a statement in the background, and returns once it has begun.
func launch(ctx context.Context, t *testing.T, s running, c mysqltest.Client, statement string) (id string, result <-chan error) {
	id, watcher, done := c.Text("SELECT connection_id()"), s.dial(), make(chan error, 1)
	go func() {
		_, err := c.ExecContext(ctx, statement)
		done <- err
	}()
	eventually(t, "the statement runs", func() bool { return isRunning(watcher, id) })
	return id, done
}

func isRunning(watcher mysqltest.Client, id string) bool {
	return watcher.Text("SELECT count(*) FROM information_schema.processlist WHERE command = 'Query' AND id = "+id) == "1"
}

func withBigTable(t *testing.T, changes ...func(*Config)) running {
	s := start(t, changes...)
	s.file().Run("CREATE TABLE big AS "+series(1000)+"SELECT n FROM series", "CREATE VIEW slow AS "+endless, "CREATE TABLE t (v INTEGER)")
	return s
}

func TestKillQuery(t *testing.T) {
	s := withBigTable(t)
	c, other := s.dial(), s.dial()
	for _, statement := range []string{
		endless,
		endless + " GROUP BY a.n",
		"SELECT * FROM slow",
		"INSERT INTO t SELECT a.n FROM big a, big b, big c, big d",
	} {
		c.Run("BEGIN", "INSERT INTO t VALUES (1)")
		id, result := launch(t.Context(), t, s, c, statement)
		other.Run("KILL QUERY " + id)
		if err := <-result; err == nil || !strings.Contains(err.Error(), "Error 1317") {
			t.Errorf("%s: %v", statement, err)
		}
		c.Want(contents, "1")
		c.Run("ROLLBACK")
	}
}

func TestADroppedClientsQueryStops(t *testing.T) {
	s := withBigTable(t)
	ctx, hangUp := context.WithCancel(t.Context())
	id, result := launch(ctx, t, s, s.dial(), "CREATE TABLE never AS "+endless)
	hangUp()
	if err := <-result; !errors.Is(err, context.Canceled) {
		t.Fatalf("the client did not hang up: %v", err)
	}
	c := s.dial()
	eventually(t, "the statement stops", func() bool { return !isRunning(c, id) })
	c.Run("CREATE TABLE never (v INT)")
}

func TestShutdownDrains(t *testing.T) {
	s := withBigTable(t, func(c *Config) { c.DrainTimeout = time.Hour })
	idle, writer := s.dial(), s.dial()
	writer.Run("BEGIN", "INSERT INTO t VALUES (1)")
	_, waiting := launch(t.Context(), t, s, s.dial(), "INSERT INTO t VALUES (3)")
	s.shutDown()
	eventually(t, "the idle client is let go", func() bool { _, err := idle.Rows("SELECT 1"); return err != nil })
	writer.Run("INSERT INTO t VALUES (2)", "COMMIT")
	if err := errors.Join(<-waiting, s.stop()); err != nil {
		t.Fatal(err)
	}
	s.file().Want(contents, "1; 2; 3")
}

func TestShutdownGivesUpInTheEnd(t *testing.T) {
	s := withBigTable(t, func(c *Config) { c.DrainTimeout = 50 * time.Millisecond })
	s.dial().Run("BEGIN", "INSERT INTO t VALUES (1)")
	_, result := launch(t.Context(), t, s, s.dial(), endless)
	stopped, query := s.stop(), <-result
	if stopped != nil || query == nil {
		t.Errorf("the server ended with %v, and the query with %v", stopped, query)
	}
	s.file().Want(contents, "")
}
