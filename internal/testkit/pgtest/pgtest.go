// Package pgtest starts a real Postgres for tests and benchmarks, in a
// temporary folder and on a loopback port.
package pgtest

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
)

// Server is a Postgres that starts when its first database is asked for. The
// zero value is ready, and safe for concurrent use. Use it through Start or Main.
type Server struct {
	mu        sync.Mutex
	bin, dir  string
	port      int
	password  string
	databases int
}

// Start returns a server that stops when the test ends.
func Start(tb testing.TB) *Server {
	server := new(Server)
	tb.Cleanup(func() {
		if err := server.stop(); err != nil {
			tb.Error(err)
		}
	})
	return server
}

// Main runs a package's tests, which share the server, and then stops it.
func (s *Server) Main(m *testing.M) {
	m.Run()
	if err := s.stop(); err != nil {
		log.Fatal(err)
	}
}

// Database is an empty database and a superuser's connection to it, which
// closes when the test ends.
type Database struct {
	*pgx.Conn
	Name     string
	URL      string // with the password
	Port     int
	Password string
	tb       testing.TB
	bin      string
}

// NewDatabase creates a database, with any options of CREATE DATABASE in with.
// It skips the test where Postgres is not installed.
func (s *Server) NewDatabase(tb testing.TB, with ...string) *Database {
	tb.Helper()
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.dir == "" {
		s.bin = findPrograms(tb)
		if err := s.start(); err != nil {
			tb.Fatal(errors.Join(err, s.stop()))
		}
	}
	s.databases++
	name := "db" + strconv.Itoa(s.databases)
	create := "CREATE DATABASE " + name
	for _, option := range with {
		create += " " + option
	}
	s.connect(tb, "postgres").Run(create)
	return s.connect(tb, name)
}

func (s *Server) connect(tb testing.TB, name string) *Database {
	tb.Helper()
	db := &Database{Name: name, Port: s.port, Password: s.password, tb: tb, bin: s.bin}
	db.URL = db.URLFor("admin", s.password)
	return db.Another()
}

// URLFor returns the database's URL for another role.
func (db *Database) URLFor(user, password string) string {
	return fmt.Sprintf("postgres://%s:%s@127.0.0.1:%d/%s?sslmode=disable", user, password, db.Port, db.Name)
}

// Another opens one more connection to the database.
func (db *Database) Another() *Database {
	db.tb.Helper()
	conn, err := pgx.Connect(context.Background(), db.URL+"&client_encoding=UTF8")
	if err != nil {
		db.tb.Fatal(err)
	}
	db.tb.Cleanup(func() { _ = conn.Close(context.Background()) })
	other := *db
	other.Conn = conn
	return &other
}

// Run executes SQL, or ends the test.
func (db *Database) Run(sql string, args ...any) {
	db.tb.Helper()
	if _, err := db.Exec(context.Background(), sql, args...); err != nil {
		db.tb.Fatalf("%s: %v", sql, err)
	}
}

// Text returns the one value that a query gives, as Postgres prints it.
func (db *Database) Text(sql string) string {
	db.tb.Helper()
	result := db.PgConn().ExecParams(context.Background(), sql, nil, nil, nil, nil).Read()
	if result.Err != nil || len(result.Rows) != 1 {
		db.tb.Fatalf("%s: %d rows, error %v", sql, len(result.Rows), result.Err)
	}
	return string(result.Rows[0][0])
}

// ServeTLS makes the whole server offer TLS from now on. Both arguments are PEM.
func (db *Database) ServeTLS(certificate, key []byte) {
	db.tb.Helper()
	data := db.Text("SHOW data_directory")
	for name, content := range map[string][]byte{"server.crt": certificate, "server.key": key} {
		path := filepath.Join(data, name)
		if err := errors.Join(os.WriteFile(path, content, 0o600), giveToServerUser(path)); err != nil {
			db.tb.Fatal(err)
		}
	}
	db.Run("ALTER SYSTEM SET ssl = on")
	db.Run("SELECT pg_reload_conf()")
	// A session learns of the setting from the process that accepts connections.
	for deadline := time.Now().Add(30 * time.Second); db.Text("SHOW ssl") != "on"; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			db.tb.Fatal("Postgres did not turn TLS on")
		}
	}
}

// Standby starts a read-only copy of the whole server as it is now, and returns the database's URL there.
func (db *Database) Standby() string {
	db.tb.Helper()
	s := Start(db.tb)
	s.bin = db.bin
	err := s.makeFolder()
	if err == nil {
		err = s.run("pg_basebackup", "--dbname="+db.URL, "--write-recovery-conf", "--checkpoint=fast", "--no-sync")
	}
	if err == nil {
		err = s.serve()
	}
	if err != nil {
		db.tb.Fatal(err)
	}
	standby := *db
	standby.Port = s.port
	return standby.URLFor("admin", db.Password)
}

// findPrograms returns the folder of initdb, which Debian keeps off the PATH.
func findPrograms(tb testing.TB) string {
	tb.Helper()
	path, err := exec.LookPath("initdb")
	if err == nil {
		path, err = filepath.EvalSymlinks(path)
	}
	if err == nil {
		return filepath.Dir(path)
	}
	paths, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if len(paths) == 0 {
		testenv.Missing(tb, "the Postgres server (initdb and pg_ctl)")
	}
	return filepath.Dir(paths[len(paths)-1])
}

func (s *Server) makeFolder() (err error) {
	if s.dir, err = os.MkdirTemp("", "lastseen-pg-"); err != nil {
		return err
	}
	if s.port, err = freePort(); err != nil {
		return err
	}
	return giveToServerUser(s.dir)
}

func (s *Server) start() error {
	if err := s.makeFolder(); err != nil {
		return err
	}
	s.password = rand.Text()
	passwordFile := filepath.Join(s.dir, "password")
	if err := os.WriteFile(passwordFile, []byte(s.password), 0o600); err != nil {
		return err
	}
	if err := giveToServerUser(passwordFile); err != nil {
		return err
	}
	err := s.run("initdb", "--username=admin", "--pwfile=password", "--auth=scram-sha-256",
		"--encoding=UTF8", "--locale=C", "--no-sync")
	if err != nil {
		return err
	}
	return s.serve()
}

// serve starts the server on the files in its folder.
func (s *Server) serve() error {
	// A zone far from UTC shows up any code that leans on the session's.
	settings := fmt.Sprintf(`port = %d
listen_addresses = '127.0.0.1'
unix_socket_directories = ''
timezone = 'Asia/Kathmandu'
fsync = off
full_page_writes = off
autovacuum = off
`, s.port)
	if err := os.WriteFile(filepath.Join(s.dir, "data", "postgresql.auto.conf"), []byte(settings), 0o600); err != nil {
		return err
	}
	if err := s.run("pg_ctl", "start", "--wait", "--log=log"); err != nil {
		text, _ := os.ReadFile(filepath.Join(s.dir, "log"))
		return fmt.Errorf("%w\n%s", err, text)
	}
	return nil
}

// stop ends the server, if it ever started, and removes its files.
func (s *Server) stop() error {
	if s.dir == "" {
		return nil
	}
	err := s.run("pg_ctl", "stop", "--wait", "--mode=immediate")
	err = errors.Join(err, os.RemoveAll(s.dir))
	s.dir = ""
	return err
}

func (s *Server) run(program string, args ...string) error {
	// A file, since on Windows the server would inherit a pipe and hold it open.
	output, err := os.Create(filepath.Join(s.dir, program+".out"))
	if err != nil {
		return err
	}
	defer output.Close()
	cmd := exec.Command(filepath.Join(s.bin, program), append(args, "--pgdata=data")...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = s.dir, output, output
	err = startAsServerUser(cmd)
	if err == nil {
		err = cmd.Wait()
	}
	if err != nil {
		text, _ := os.ReadFile(output.Name())
		return fmt.Errorf("%s: %w\n%s", program, err, text)
	}
	return nil
}

func freePort() (int, error) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return 0, err
	}
	return listener.Addr().(*net.TCPAddr).Port, listener.Close()
}
