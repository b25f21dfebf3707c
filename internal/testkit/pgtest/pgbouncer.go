package pgtest

import (
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
)

// Pooled starts pgbouncer in transaction mode before the database, with a pool
// of size connections, and returns the URL that leads through it.
func (db *Database) Pooled(size int) string {
	db.tb.Helper()
	program := "/usr/sbin/pgbouncer" // off a plain user's PATH on Debian
	if _, err := os.Stat(program); err != nil {
		program = testenv.Program(db.tb, "pgbouncer")
	}
	folder, err := os.MkdirTemp("", "lastseen-pgbouncer-")
	if err != nil {
		db.tb.Fatal(err)
	}
	db.tb.Cleanup(func() { _ = os.RemoveAll(folder) })
	pooled := *db
	if pooled.Port, err = db.configurePool(folder, size); err != nil {
		db.tb.Fatal(err)
	}

	cmd := exec.Command(program, "pgbouncer.ini")
	cmd.Dir = folder
	if err := startAsServerUser(cmd); err != nil {
		db.tb.Fatal(err)
	}
	db.tb.Cleanup(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
	if err := awaitPort(pooled.Port); err != nil {
		log, _ := os.ReadFile(filepath.Join(folder, "log"))
		db.tb.Fatalf("pgbouncer did not start: %v\n%s", err, log)
	}
	return pooled.URLFor("admin", db.Password)
}

func (db *Database) configurePool(folder string, size int) (port int, err error) {
	if port, err = freePort(); err != nil {
		return 0, err
	}
	settings := fmt.Sprintf(`[databases]
%s = host=127.0.0.1 port=%d
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %d
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users
logfile = log
pool_mode = transaction
default_pool_size = %d
`, db.Name, db.Port, port, size)
	ini, users := filepath.Join(folder, "pgbouncer.ini"), filepath.Join(folder, "users")
	return port, errors.Join(
		os.WriteFile(ini, []byte(settings), 0o600),
		os.WriteFile(users, fmt.Appendf(nil, "%q %q\n", "admin", db.Password), 0o600),
		giveToServerUser(folder, ini, users))
}

func awaitPort(port int) error {
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(10 * time.Millisecond) {
		conn, err := net.Dial("tcp", "127.0.0.1:"+strconv.Itoa(port))
		if err == nil {
			return conn.Close()
		}
		if time.Now().After(deadline) {
			return err
		}
	}
}
