package judge

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
)

// probes return an error if the server at an address has the fault.
var probes = map[string]func(t *testing.T, address string) error{
	"unpadded-times": probeBinaryTime,
	"load-data":      probeLoad,
	"pipelining":     probePipelining,
	"upsert-id":      probeUpsertID,
	"short-remarks": func(t *testing.T, address string) error {
		host, port, _ := net.SplitHostPort(address)
		return exec.Command(testenv.Program(t, "mariadb"), "--no-defaults", "-uroot", "-h"+host, "-P"+port, "-e", "PREPARE one FROM 'SELECT 1'").Run()
	},
	"huge-names": func(t *testing.T, address string) error {
		name := fieldOf(t, address, "SELECT concat('"+strings.Repeat("long", 1000)+"')").Name
		return unless(len(name) < 1000, "the name has %d bytes", len(name))
	},
	"huge-messages": func(t *testing.T, address string) error {
		c := dial(t, address)
		c.Run("CREATE TABLE small (n INT)")
		_, err := c.Rows("INSERT INTO small VALUES (repeat('long', 1000))")
		return unless(err != nil && len(err.Error()) < 2000, "the message is %.100v", err)
	},
	"bits-as-text": func(t *testing.T, address string) error {
		dial(t, address).Run("CREATE TABLE flags (b BIT(8))")
		charset := fieldOf(t, address, "SELECT b FROM flags").Charset
		return unless(charset == mysql.CharacterSetBinary, "the character set is %d", charset)
	},
	"prepared-early": func(t *testing.T, address string) error {
		a := ask(dial(t, address), "SELECT ':v', median(«3») OVER (ORDER BY «1»)", true)
		return unless(fmt.Sprint(a.rows) == "[[:v 3]]", "got %v, %v", a.rows, a.err)
	},
}

func unless(right bool, format string, args ...any) error {
	if right {
		return nil
	}
	return fmt.Errorf(format, args...)
}

// connect uses the library's own client, which shows more of the protocol.
func connect(t *testing.T, address string) *mysql.Conn {
	host, port, _ := net.SplitHostPort(address)
	number, _ := strconv.Atoi(port)
	conn, err := mysql.Connect(t.Context(), &mysql.ConnParams{Host: host, Port: number, Uname: "root", DbName: database})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(conn.Close)
	return conn
}

type field struct {
	Name    string
	Charset uint32
}

func fieldOf(t *testing.T, address, query string) field {
	result, err := connect(t, address).ExecuteFetch(query, 1, true)
	if err != nil {
		t.Fatal(err)
	}
	return field{result.Fields[0].Name, result.Fields[0].Charset}
}

// probeBinaryTime sends a DATETIME as the C library and JDBC do. Go's driver sends text.
func probeBinaryTime(t *testing.T, address string) error {
	conn := connect(t, address).Conn
	// until sends a command, and reads packets up to one that holds a text.
	until := func(command []byte, text string) []byte {
		_ = conn.SetDeadline(time.Now().Add(time.Minute))
		_, err := conn.Write(append(binary.LittleEndian.AppendUint32(nil, uint32(len(command))), command...))
		for header := make([]byte, 4); err == nil; {
			_, err = io.ReadFull(conn, header)
			packet := make([]byte, binary.LittleEndian.Uint32(header)&0xffffff)
			if err == nil {
				_, err = io.ReadFull(conn, packet)
			}
			if bytes.Contains(packet, []byte(text)) {
				return packet
			}
		}
		t.Fatal(err)
		return nil
	}
	until(append([]byte{mysql.ComPrepare}, "SELECT concat('got ', microsecond(?), '.') AS answer"...), "answer")
	execute := []byte{mysql.ComStmtExecute, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 12, 0}   // statement 1, with one new DATETIME
	row := until(append(execute, 11, 0xe8, 0x07, 3, 1, 7, 0, 5, 50, 0, 0, 0), "got ") // 2024-03-01 07:00:05.000050
	return unless(bytes.Contains(row, []byte("got 50.")), "%q", row)
}
