package judge

import (
	"encoding/binary"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/dolthub/vitess/go/mysql"
	driver "github.com/go-sql-driver/mysql"
)

func probeLoad(t *testing.T, address string) error {
	driver.RegisterReaderHandler("quoted", func() io.Reader { return strings.NewReader("\"a\"\"b\"\n\"NULL\"\n") })
	defer driver.DeregisterReaderHandler("quoted")
	c := dial(t, address)
	c.Run("CREATE TABLE t (v TEXT)", `LOAD DATA LOCAL INFILE 'Reader::quoted' INTO TABLE t FIELDS TERMINATED BY ',' ENCLOSED BY '"'`)
	got := c.Text("SELECT v FROM t WHERE v IS NOT NULL")
	return unless(got == `a"b; NULL`, "got %s", got)
}

func probePipelining(t *testing.T, address string) error {
	conn := connect(t, address).Conn
	err := conn.SetDeadline(time.Now().Add(time.Minute))
	for _, statement := range []string{"CREATE TABLE t AS SELECT sleep(0.5) AS v", "BEGIN"} {
		header := append(binary.LittleEndian.AppendUint32(nil, uint32(1+len(statement))), mysql.ComQuery)
		_, failure := conn.Write(append(header, statement...))
		err = errors.Join(err, failure)
	}
	reply := make([]byte, 5)
	_, failure := io.ReadFull(conn, reply)
	return errors.Join(err, failure, unless(reply[4] == mysql.OKPacket, "the first statement failed"))
}

func probeUpsertID(t *testing.T, address string) error {
	c := dial(t, address)
	c.Run("CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, k INT UNIQUE, n INT)", "INSERT INTO t (k) VALUES (1)", "INSERT INTO t (k) VALUES (2)")
	result, err := c.ExecContext(t.Context(), "INSERT INTO t (k) VALUES (1) ON DUPLICATE KEY UPDATE n = 1")
	if err != nil {
		t.Fatal(err)
	}
	id, _ := result.LastInsertId()
	return unless(id == 1, "the id is %d", id)
}
