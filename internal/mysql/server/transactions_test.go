package server

import (
	"errors"
	"fmt"
	"strconv"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/lastseen-sql/lastseen/internal/testkit/mysqltest"
)

const contents = "SELECT v FROM t ORDER BY v"

func twoClients(t *testing.T) (s running, a, b mysqltest.Client) {
	s = start(t)
	a, b = s.dial(), s.dial()
	a.Run("CREATE TABLE t (v INT PRIMARY KEY)")
	return s, a, b
}

func TestCommitAndRollback(t *testing.T) {
	_, a, b := twoClients(t)
	for _, begin := range []string{"BEGIN", "SET autocommit = 0"} {
		a.Run("DELETE FROM t", begin, "INSERT INTO t VALUES (1)", "ROLLBACK", begin, "INSERT INTO t VALUES (2)")
		a.Refuses("INSERT INTO t VALUES (3), (2)", "Error 1062") // undoes this statement alone
		a.Run("SAVEPOINT statement", "INSERT INTO t VALUES (4)", "ROLLBACK TO statement", "INSERT INTO t VALUES (5)")
		a.Refuses("ROLLBACK TO other", "Error 1305")
		a.Want(contents, "2; 5")
		b.Want(contents, "")
		a.Run("COMMIT")
		b.Want(contents, "2; 5")
	}
	a.Run("INSERT INTO t VALUES (6)", "SET autocommit = 1")
	b.Want(contents, "2; 5; 6")
}

func TestImplicitCommits(t *testing.T) {
	_, a, b := twoClients(t)
	a.Run("BEGIN", "INSERT INTO t VALUES (1)", "BEGIN", "INSERT INTO t VALUES (2)")
	b.Want(contents, "1")
	a.Run("CREATE TABLE u (v INT)", "INSERT INTO t VALUES (3)")
	b.Want(contents, "1; 2; 3")
	a.Run("START TRANSACTION READ ONLY")
	a.Refuses("DELETE FROM t", "Error 1792")
	a.Run("COMMIT", "DELETE FROM t")
}

// The engine parses a view's CREATE statement each time that it is used.
func TestUsingAViewCommitsNothing(t *testing.T) {
	_, a, b := twoClients(t)
	a.Run("CREATE VIEW w AS SELECT v FROM t", "BEGIN", "INSERT INTO t VALUES (1)", "SHOW CREATE VIEW w", "PREPARE later FROM 'DROP VIEW w'")
	a.Want("SELECT v FROM w WHERE v = ?", "1", 1)
	a.Text("INSERT INTO t SELECT v + ? FROM w", 1)
	b.Want("SELECT count(*) FROM w WHERE v > ?", "0", 0)
	a.Run("ROLLBACK")
	a.Want(contents, "")
}

func TestReadersKeepTheirSnapshotUntilTheyWrite(t *testing.T) {
	_, a, b := twoClients(t)
	a.Run("BEGIN")
	a.Want(contents, "")
	b.Run("INSERT INTO t VALUES (1)")
	a.Want(contents, "")
	a.Run("UPDATE t SET v = v + 1", "COMMIT")
	b.Want(contents, "2")
}

func TestWritersWaitForEachOther(t *testing.T) {
	s, a, b := twoClients(t)
	b.Run("SET lock_wait_timeout = 1")
	a.Run("BEGIN", "SELECT * FROM t FOR UPDATE")
	b.Refuses("INSERT INTO t VALUES (1)", "Error 1205")
	a.Run("INSERT INTO t VALUES (2)")
	a.Close() // rolls back

	file := s.file()
	file.Run("BEGIN IMMEDIATE", "INSERT INTO t VALUES (3)")
	b.Want(contents, "")
	b.Refuses("INSERT INTO t VALUES (4)", "Error 1205")
	file.Run("COMMIT")
	b.Run("INSERT INTO t VALUES (5)")
	b.Want(contents, "3; 5")
}

func TestAScriptStopsAtItsFirstError(t *testing.T) {
	s, a, _ := twoClients(t)
	login := mysqltest.Login(s.Addr())
	login.MultiStatements = true
	script, err := mysqltest.Try(t, login)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := script.ExecContext(t.Context(), `SELECT 1; PREPARE put FROM 'INSERT INTO t VALUES (1)';
		EXECUTE put; EXECUTE put; INSERT INTO t VALUES (2)`); err == nil {
		t.Error("the duplicate went in")
	}
	a.Want(contents, "1")
	script.Want(contents, "1")
}

func TestConcurrentUpsertsLoseNothing(t *testing.T) {
	const clients, each = 32, 7
	s := start(t)
	c := s.dial()
	c.Run("CREATE TABLE reach (page VARCHAR(9) PRIMARY KEY, s LONGBLOB, n INT)")
	var group errgroup.Group
	for i := range clients {
		client := s.dial()
		group.Go(func() error {
			for j := range each {
				x := i*each + j + 1
				statements := []string{fmt.Sprintf("INSERT INTO reach VALUES ('/', distinct_add(NULL, %d, %[1]d), 1) "+
					"ON DUPLICATE KEY UPDATE s = distinct_add(s, %[1]d, %[1]d), n = n + 1", x)}
				if i%2 == 1 { // from a snapshot that others make stale
					statements = []string{"BEGIN", "SELECT n FROM reach", statements[0], "COMMIT"}
				}
				for _, statement := range statements {
					if _, err := client.Rows(statement); err != nil {
						return err
					}
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	all := strconv.Itoa(clients * each)
	c.Want("SELECT n, distinct_count(s), hex(s) FROM reach",
		all+" "+all+" "+s.file().Text(series(clients*each)+"SELECT hex(distinct_window(n, n)) FROM series"))
}

// Small inserts of several clients share a transaction, between statements that do not.
func TestARefusedInsertCostsOtherClientsNothing(t *testing.T) {
	const clients, each = 12, 30
	s, c, _ := twoClients(t)
	var group errgroup.Group
	for i := range clients {
		client := s.dial()
		group.Go(func() error {
			for j := range each {
				v := 1 + i*each + j
				good := []string{"INSERT INTO t VALUES (%d)", "INSERT INTO t VALUES (%d)", "INSERT INTO t VALUES (%d + 0)", "INSERT INTO t SELECT %d"}[v%4]
				if _, err := client.Rows(fmt.Sprintf(good, v)); err != nil {
					return err
				}
				if _, err := client.Rows(fmt.Sprintf("INSERT INTO t VALUES (-%d), (%[1]d)", v)); err == nil {
					return fmt.Errorf("%d went in twice", v)
				}
				seen, err := client.Rows(fmt.Sprint("SELECT v FROM t WHERE v = ", v))
				if len(seen) != 1 {
					return errors.Join(fmt.Errorf("%d was acknowledged before its commit", v), err)
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	c.Want("SELECT count(*), min(v) FROM t", fmt.Sprint(clients*each, " 1"))
}
