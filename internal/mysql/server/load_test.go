package server

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/go-sql-driver/mysql"

	"github.com/lastseen-sql/lastseen/internal/testkit/mysqltest"
)

// loadStatement has the driver send that text as the file.
func loadStatement(tb testing.TB, text, rest string) string {
	mysql.RegisterReaderHandler("rows", func() io.Reader { return strings.NewReader(text) })
	tb.Cleanup(func() { mysql.DeregisterReaderHandler("rows") })
	return "LOAD DATA LOCAL INFILE 'Reader::rows' " + rest
}

// A loadCase loads into a new table t. Its rows and its warnings' codes are MariaDB's.
type loadCase struct{ columns, text, clauses, rows, warnings string }

const asCSV = `FIELDS TERMINATED BY ',' OPTIONALLY ENCLOSED BY '"'`

var loadCases = []loadCase{
	{"n INT, s TEXT", "n,s\r\n1,\"7\"\" x\"\r\n2,\"a\r\nb\"\r\n3,\"NULL\"\r\n4,NULL\r\n5,\"a,b\"c\"", asCSV + ` LINES TERMINATED BY '\r\n' IGNORE 1 LINES`,
		"1 7\" x; 2 a\r\nb; 3 NULL; 4 NULL; 5 a,b\"c", ""},
	{"s TEXT, isnull INT", "\"NULL\"\nNULL\n\\N\n\\\\N\n\n", asCSV + " (s) SET isnull = s IS NULL", "NULL 0; NULL 1; NULL 1; \\N 0;  0", ""},
	{"a TEXT, b TEXT", "a\\\tb\\\n\t\\t\\n\\x\n", "", "a\tb\n \t\nx", ""},
	{"a TEXT, b TEXT", "skip>>a\\,b\nnone\n>>c,d\n", `FIELDS ESCAPED BY '' TERMINATED BY ',' LINES STARTING BY '>>'`, `a\ b; c d`, ""},
	{"n INT, day DATE", "1,2025-03-01\r\n2,25/3/2\r\n", asCSV, "1 2025-03-01; 2 2025-03-02", ""},
	{"day DATE", "2025-02-30\n03/01/2025\n20250301\n2025-03-01 10:00:00\n", "", "0000-00-00; 0000-00-00; 2025-03-01; 2025-03-01", "1265 1265 1265"},
	{"at DATETIME(2), span TIME(6)", "2025-03-01T10:20:30.567Z\t1 10:00:00.5\n", "", "2025-03-01 10:20:30.56 34:00:00.500000", "1265"},
	{"n TINYINT NOT NULL", "300\n-1.5\n7x\nx\n\n\\N\n1e1\n", "", "127; -2; 7; 0; 0; 0; 10", "1264 1265 1366 1366 1263"},
	{"n BIGINT UNSIGNED, d DECIMAL(5,2)", "18446744073709551615\t0.005\n-1\t999.995\n", "", "18446744073709551615 0.01; 0 999.99", "1265 1264 1264"},
	{"s VARCHAR(3), e ENUM('a','b'), m SET('a','b')", "éééé\tB\tb,c\na\xffb\tc\t\n", "", "ééé b b; a?b  ", "1265 1265 1366 1265"},
	{"s VARCHAR(3)", "Zo\xeb\n", "CHARACTER SET latin1", "Zoë", ""},
	{"a INT, b INT DEFAULT 7, c INT", "1\n1\t2\t3\t4\n", "", "1 0 NULL; 1 2 3", "1261 1261 1262"},
	{"id INT AUTO_INCREMENT PRIMARY KEY, v INT", "\\N\t1\n0\t2\n9\t3\n9\t4\n", "", "1 1; 2 2; 9 3", "1062"},
	{"id INT AUTO_INCREMENT PRIMARY KEY, v INT, w INT DEFAULT 7", "5\n6\n", "(v)", "1 5 7; 2 6 7", ""},
	{"s VARCHAR(3) PRIMARY KEY", "a\nA\nb\n", "", "a; b", "1062"},
	{"id INT PRIMARY KEY, up INT, FOREIGN KEY (up) REFERENCES t (id)", "1\t\\N\n2\t9\n3\t1\n", "", "1 NULL; 3 1", "1452"},
	{"a INT, b INT CHECK (b < 9), day DATE", "1\tx\ty\t01.03.2025\n2\tx\ty\t\\N\n3\tx\ty\t02.03.2025\n",
		"(a, @skip, @skip, @d) SET b = a * 3, day = str_to_date(@d, '%d.%m.%Y')", "1 3 2025-03-01; 2 6 NULL", "4025"},
}

func (l loadCase) run(t *testing.T, c mysqltest.Client) (rows, warnings string) {
	c.Run("DROP TABLE IF EXISTS t", "CREATE TABLE t ("+l.columns+") CHARSET utf8mb4 COLLATE utf8mb4_general_ci", loadStatement(t, l.text, "INTO TABLE t "+l.clauses))
	listed, err := c.Rows("SHOW WARNINGS")
	if err != nil {
		t.Fatal(err)
	}
	codes := make([]string, len(listed))
	for i, warning := range listed {
		codes[i] = string(warning[1])
	}
	return c.Text("SELECT * FROM t"), strings.Join(codes, " ")
}

func checkLoads(t *testing.T, c mysqltest.Client) {
	for _, l := range loadCases {
		rows, warnings := l.run(t, c)
		if rows != l.rows || warnings != l.warnings {
			t.Errorf("%q into (%s) %s\n got %q with warnings %q\nwant %q with warnings %q", l.text, l.columns, l.clauses, rows, warnings, l.rows, l.warnings)
		}
	}
}

func TestLoads(t *testing.T) { checkLoads(t, start(t).dial()) }

func checkRandomLoads(t *testing.T, ours, judge mysqltest.Client) {
	random := rand.New(rand.NewPCG(5, 6))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	for _, c := range []mysqltest.Client{ours, judge} {
		c.Run("CREATE TABLE random (trial INT, a VARCHAR(99), b VARCHAR(99))", "BEGIN")
	}
	for trial := range 300 {
		var text strings.Builder
		for range random.IntN(20) {
			text.WriteString(pick("a", ",", ",", "|", "||", "\t", `"`, `"`, `\`, "\n", "\n", "\r\n", "N", "NULL", ">", "n"))
		}
		load := loadStatement(t, text.String(), fmt.Sprintf(
			"INTO TABLE random FIELDS TERMINATED BY '%s' ENCLOSED BY '%s' ESCAPED BY '%s' LINES STARTING BY '%s' TERMINATED BY '%s' IGNORE %s LINES (a, b) SET trial = %d",
			pick(",", "||", `\t`), pick("", `"`), pick(`\\`, "", `"`), pick("", "", ">"), pick(`\n`, `\r\n`, `|\n`), pick("0", "0", "1"), trial))
		ours.Run(load)
		judge.Run(load)
		loaded := fmt.Sprint("SELECT hex(a), hex(b) FROM random WHERE trial = ", trial)
		if got, want := ours.Text(loaded), judge.Text(loaded); got != want {
			t.Errorf("%q, %s\n got %s\nwant %s", text.String(), load, got, want)
		}
	}
}

// Rows go in many at a time, and one by one around those that are refused.
func TestALongLoadSkipsOnlyItsDuplicates(t *testing.T) {
	s := start(t, func(c *Config) { c.MaxPacket = 1024 }) // the file is larger than any packet may be
	c := s.dial()
	var text strings.Builder
	for n := range 10_000 {
		fmt.Fprintf(&text, "%d\t%d.50\t%s\n", n-n%1000/999, n, strings.Repeat("x", 200))
	}
	c.Run("CREATE TABLE t (id INT AUTO_INCREMENT PRIMARY KEY, n INT UNIQUE, price DECIMAL(8,2), s TEXT, at DATETIME(6) DEFAULT now(6))",
		loadStatement(t, text.String(), "INTO TABLE t (n, price, s)"))
	c.Want("SELECT row_count(), last_insert_id()", "9990 1")
	s.file().Want("SELECT count(DISTINCT id), sum(price = n + 0.5), min(length(s)) FROM t", "9990 9990 200")
	c.Want("SELECT count(DISTINCT at), min(at) BETWEEN now() - INTERVAL 1 HOUR AND now(6) FROM t", "1 1")
	c.Run(loadStatement(t, text.String(), "REPLACE INTO TABLE t (n, price, s)"))
	s.file().Want("SELECT count(*), sum(price = n + 0.5) FROM t", "9990 9980")
}

func TestALoadThatFailsLeavesNothing(t *testing.T) {
	s := start(t)
	c := s.dial()
	c.Run("CREATE TABLE t (v JSON)", "CREATE TABLE small (id TINYINT AUTO_INCREMENT PRIMARY KEY, v INT)")
	many := strings.Repeat("1\n", 10_000)
	// The driver hangs up after a load that fails.
	s.dial().Refuses(loadStatement(t, many+"{\n"+many, "INTO TABLE t"), "column 'v' at row 10001")
	s.dial().Refuses(loadStatement(t, many, "INTO TABLE small (v)"), "ut of range")
	s.dial().Refuses(loadStatement(t, many, "INTO TABLE t FIELDS TERMINATED BY ''"), "fixed width")
	s.dial().Refuses(loadStatement(t, many, "INTO TABLE t (w)"), "Unknown column 'w'")

	raw := dialRaw(t, s.Addr())
	raw.query("LOAD DATA LOCAL INFILE 'rows' INTO TABLE t")
	raw.read()
	raw.write(2, many) // and no packet to end the file
	raw.Close()
	c.Run("INSERT INTO t VALUES ('2')") // waits for the load's lock
	c.Want("SELECT count(*), (SELECT count(*) FROM small) FROM t", "1 0")
}
