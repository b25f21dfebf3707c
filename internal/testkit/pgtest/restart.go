package pgtest

import (
	"os"
	"path/filepath"
	"testing"
)

// Restart shuts a running server down as an administrator would, in fast mode,
// and starts it again. It ends the test if either takes over a minute.
func (s *Server) Restart(tb testing.TB) {
	tb.Helper()
	if err := s.run("pg_ctl", "restart", "--wait", "--mode=fast", "--log=log"); err != nil {
		tb.Fatalf("%v\n%s", err, s.Log(tb))
	}
}

// Log returns all that a running server has logged.
func (s *Server) Log(tb testing.TB) string {
	tb.Helper()
	text, err := os.ReadFile(filepath.Join(s.dir, "log"))
	if err != nil {
		tb.Fatal(err)
	}
	return string(text)
}

// Client returns the path of a running server's own psql, pg_dump or the like.
func (s *Server) Client(name string) string {
	// The PATH may have a link to initdb, and none to its neighbours.
	initdb, err := filepath.EvalSymlinks(filepath.Join(s.bin, "initdb"))
	if err != nil {
		return name
	}
	return filepath.Join(filepath.Dir(initdb), name)
}
