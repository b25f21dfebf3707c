package server

import (
	"fmt"
	"io"
	"net"
	"testing"
	"time"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/lastseen-sql/lastseen/internal/testkit/mysqltest"
)

// rawClient sends packets without waiting for replies, as the Go driver cannot.
type rawClient struct {
	net.Conn
	t *testing.T
}

func dialRaw(t *testing.T, address string) rawClient {
	conn, err := net.Dial("tcp", address)
	if err == nil {
		err = conn.SetDeadline(time.Now().Add(time.Minute))
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	c := rawClient{conn, t}
	c.read()
	// Protocol 4.1 with local files, a packet size, UTF-8, and root without a password.
	c.write(1, "\x80\x82\x08\x00"+"\x00\x00\x00\x01"+"\x2d"+string(make([]byte, 23))+"root\x00\x00mysql_native_password\x00")
	c.wantOK()
	return c
}

func (c rawClient) write(sequence byte, body string) {
	if _, err := c.Write(append([]byte{byte(len(body)), byte(len(body) >> 8), byte(len(body) >> 16), sequence}, body...)); err != nil {
		c.t.Fatal(err)
	}
}

func (c rawClient) query(text string) { c.write(0, string(rune(mysql.ComQuery))+text) }

func (c rawClient) read() []byte {
	var header [4]byte
	_, err := io.ReadFull(c, header[:])
	body := make([]byte, int(header[0])|int(header[1])<<8|int(header[2])<<16)
	if err == nil {
		_, err = io.ReadFull(c, body)
	}
	if err != nil {
		c.t.Fatal(err)
	}
	return body
}

func (c rawClient) wantOK() {
	if reply := c.read(); reply[0] != mysql.OKPacket {
		c.t.Fatalf("the server said %q", reply)
	}
}

func TestAClientNeedNotWaitForReplies(t *testing.T) {
	s, c, _ := twoClients(t)
	raw := dialRaw(t, s.Addr())
	for n := range 100 {
		raw.query(fmt.Sprintf("INSERT INTO t SELECT %d + sleep(%v)", n, float64(n%40/39)*3*watchAfter.Seconds()))
	}
	for range 100 {
		raw.wantOK()
	}
	c.Want("SELECT count(DISTINCT v) FROM t", "100")
}

// checkInsertIDs has the id in each statement's OK, and LAST_INSERT_ID() after it.
func checkInsertIDs(t *testing.T, c mysqltest.Client) {
	c.Run("CREATE TABLE ids (id INT AUTO_INCREMENT PRIMARY KEY, k CHAR(1) UNIQUE, n INT DEFAULT 0)",
		"CREATE TABLE log (id INT AUTO_INCREMENT PRIMARY KEY, n INT) AUTO_INCREMENT = 500", "CREATE TABLE plain (k INT PRIMARY KEY)")
	for _, step := range []struct{ statement, want string }{
		{"INSERT INTO ids (k) VALUES ('a'), ('b'), ('c')", "1 1"},
		{"INSERT INTO ids (id, k) VALUES (12, 'd'), (11, 'e')", "11 1"},
		{"INSERT INTO ids (id, k) VALUES (20, 'f'), (NULL, 'g')", "21 21"},
		{"INSERT INTO ids (k) VALUES ('b') ON DUPLICATE KEY UPDATE n = n + 1", "2 21"},
		{"INSERT INTO ids (k) VALUES ('b') ON DUPLICATE KEY UPDATE n = n", "0 21"},
		{"INSERT INTO ids (k) VALUES ('c') ON DUPLICATE KEY UPDATE id = last_insert_id(id)", "3 3"},
		{"INSERT IGNORE INTO ids (k) VALUES ('c')", "0 3"},
		{"REPLACE INTO ids (id, k) VALUES (100, 'a')", "100 3"},
		{"INSERT INTO plain VALUES (1) ON DUPLICATE KEY UPDATE k = 2", "0 3"},
		{"UPDATE plain SET k = last_insert_id(k + 40)", "41 41"},
		{"CREATE TRIGGER logged AFTER INSERT ON ids FOR EACH ROW INSERT INTO log (n) VALUES (NEW.id)", "0 41"},
		{"INSERT INTO ids (k) SELECT 'z'", "101 101"},
	} {
		result, err := c.ExecContext(t.Context(), step.statement)
		if err != nil {
			t.Fatalf("%s: %v", step.statement, err)
		}
		id, _ := result.LastInsertId()
		if got := fmt.Sprint(id, " ", c.Text("SELECT last_insert_id()")); got != step.want {
			t.Errorf("%s: got %s, want %s", step.statement, got, step.want)
		}
	}
}

func TestInsertIDs(t *testing.T) { checkInsertIDs(t, start(t).dial()) }

// The rows of a dump are read under savepoints.
func TestASavepointTakesNoLock(t *testing.T) {
	_, a, b := twoClients(t)
	a.Run("BEGIN", "SAVEPOINT older", "SELECT * FROM t", "SAVEPOINT newer", "ROLLBACK TO older")
	b.Run("SET lock_wait_timeout = 1", "INSERT INTO t VALUES (1)")
	a.Want(contents, "")
	a.Run("INSERT INTO t VALUES (2)", "ROLLBACK TO older", "INSERT INTO t VALUES (3)")
	a.Refuses("ROLLBACK TO newer", "Error 1305")
	a.Run("COMMIT")
	b.Want(contents, "1; 3")
}
