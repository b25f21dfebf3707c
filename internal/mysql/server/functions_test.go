package server

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/mysqltest"
)

func TestResultTypes(t *testing.T) {
	rows, err := start(t).dial().QueryContext(t.Context(),
		"SELECT s, distinct_count(s), distinct_info(s) FROM (SELECT distinct_window(1, 1) AS s) one")
	if err != nil {
		t.Fatal(err)
	}
	defer rows.Close()
	columns, err := rows.ColumnTypes()
	var got []string
	for _, column := range columns {
		got = append(got, column.DatabaseTypeName())
	}
	// The protocol has one code for all sizes of BLOB.
	if want := []string{"BLOB", "BIGINT", "JSON"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v, want %v", got, err, want)
	}
}

func TestBlobsGoOutAndBackIn(t *testing.T) {
	s := start(t)
	s.file().Run("CREATE TABLE visits AS " + series(5000) + "SELECT n AS x, 1772000000 + n AS t FROM series")
	blob := s.file().Text("SELECT distinct_window(x, t) FROM visits")
	for _, interpolate := range []bool{false, true} {
		login := mysqltest.Login(s.Addr())
		login.InterpolateParams = interpolate
		c, err := mysqltest.Try(t, login)
		if err != nil {
			t.Fatal(err)
		}
		c.Run("CREATE TABLE kept AS SELECT distinct_window(x, t) AS s FROM visits")
		c.Want("DESCRIBE kept", "s longblob YES  NULL ")
		c.Text("INSERT INTO kept VALUES (?)", []byte(blob))
		c.Want("SELECT s FROM kept", blob+"; "+blob)
		c.Want("SELECT distinct_union(?, ?)", blob, []byte(blob), nil)
		c.Want("SELECT distinct_count(?, ?)", "10", []byte(blob), 1772004991)
		c.Want("SELECT distinct_window(x, t, ?, ?) FROM visits WHERE x > ?", blob, 0.02, "exact=256", 0)
		c.Refuses("CREATE TABLE small (s TINYBLOB) AS SELECT s FROM kept", "1406 (22001): the value is too large for column 's': a sketch needs LONGBLOB")
		c.Run("DROP TABLE kept")
	}
}

func TestBadRowEndsALargeGroupBy(t *testing.T) {
	s := start(t)
	s.file().Run("CREATE TABLE visits AS " + series(100_000) +
		"SELECT n % 1000 AS page, n AS x, iif(n = 50000, 'soon', '2026-03-01') AS t, iif(n = 50000, x'00', NULL) AS s FROM series")
	c := s.dial()
	const badTime = `distinct_window: time "soon" is not a time`
	c.Refuses("SELECT page, distinct_window(x, t) FROM visits GROUP BY page", badTime)
	c.Refuses("SELECT page, distinct_window(x, t) FROM visits GROUP BY page LIMIT 1", badTime)
	c.Refuses("CREATE TABLE reach AS SELECT page, distinct_window(x, t) AS s FROM visits GROUP BY page", badTime)
	c.Refuses("SELECT page, sum(distinct_count(s)) FROM visits GROUP BY page", "is not a sketch")
	c.Refuses("SELECT count(*) FROM visits GROUP BY json_extract(if(x = 50000, '{', '1'), '$')", "JSON")
	c.Want("SHOW TABLES", "visits")

	// By now rows have gone out, and the connection must outlive the error.
	c.Refuses("SELECT distinct_count(s) FROM visits", "is not a sketch")
	c.Refuses("SELECT distinct_count(s) FROM visits WHERE x > ?", "is not a sketch", 0)
	c.Want("SELECT 1", "1")
}

func TestLiteralsKeepTheirCase(t *testing.T) {
	c := start(t).dial()
	c.Run("CREATE TABLE visits (page VARCHAR(9), x INT)", "INSERT INTO visits VALUES ('a', 1), ('a', 2), ('A', 3)")
	const both = "SELECT distinct_count(distinct_window(if(page = %s, x, NULL), 1)), distinct_count(distinct_window(if(page = %s, x, NULL), 1)) FROM visits"
	c.Want(fmt.Sprintf(both, "'a'", "'A'"), "2 1")
	c.Want(fmt.Sprintf(both, "?", "?"), "1 2", "A", "a")
	c.Want(fmt.Sprintf(both, "(SELECT 'a')", "(SELECT 'A')"), "2 1")
	c.Want("SELECT distinct_count(distinct_union(distinct_window('é', 1), distinct_window('É', 1))) FROM visits", "2")
	c.Want("SELECT distinct_count(distinct_union(distinct_window(?, 1), distinct_window(?, 1))) FROM visits", "2", "\xfe", "\xff")
}

// sameItem lists MySQL types, each with a value and that value as SQLite spells it.
var sameItem = [][3]string{
	{"TINYINT", "-128", "-128"},
	{"TINYINT UNSIGNED", "255", "255"},
	{"BOOLEAN", "TRUE", "1"},
	{"SMALLINT", "-32768", "-32768"},
	{"SMALLINT UNSIGNED", "65535", "65535"},
	{"MEDIUMINT", "-8388608", "-8388608"},
	{"MEDIUMINT UNSIGNED", "16777215", "16777215"},
	{"INT", "-2147483648", "-2147483648"},
	{"INT UNSIGNED", "4294967295", "4294967295"},
	{"BIGINT", "-9223372036854775808", "-9223372036854775808"},
	{"BIGINT UNSIGNED", "42", "42"},
	{"BIGINT UNSIGNED", "18446744073709551615", "'18446744073709551615'"},
	{"BIT(8)", "b'101'", "5"},
	{"YEAR", "2026", "2026"},
	{"DECIMAL(10,2)", "42", "42"},
	{"DECIMAL(10,2)", "-1.50", "-1.5"},
	{"DECIMAL(20,10)", "0.0000001", "0.0000001"},
	{"DECIMAL(40,10)", "123456789012345678901234567890.5", "'123456789012345678901234567890.5'"},
	{"DECIMAL(30,0)", "100000000000000000000", "1e20"},
	{"FLOAT", "0.1", "0.1"},
	{"FLOAT", "42", "42"},
	{"DOUBLE", "0.1", "0.1"},
	{"DOUBLE", "1e300", "1e300"},
	{"CHAR(9)", "'042'", "'042'"},
	{"VARCHAR(9)", "'42'", "'42'"},
	{"VARCHAR(9)", "''", "''"},
	{"VARCHAR(9) CHARACTER SET latin1", "'cafe'", "'cafe'"},
	{"TEXT", "'Zoë 🙂'", "'Zoë 🙂'"},
	{"TEXT COLLATE utf8mb4_general_ci", "'Ab'", "'Ab'"},
	{"BINARY(2)", "x'3432'", "x'3432'"},
	{"VARBINARY(9)", "x''", "x''"},
	{"LONGBLOB", "x'00ff'", "x'00ff'"},
	{"ENUM('red','blue')", "'blue'", "'blue'"},
	{"SET('a','b','c')", "'a,c'", "'a,c'"},
	{"JSON", `'[1, "a"]'`, `'[1, "a"]'`},
	{"TIME", "'17:00:01'", "'17:00:01'"},
	{"DATE", "'2026-03-01'", "'2026-03-01'"},
	{"DATETIME", "'2026-03-01 17:00:00'", "'2026-03-01 17:00:00'"},
	{"DATETIME(6)", "'2026-03-01 17:00:00.000001'", "'2026-03-01 17:00:00.000001'"},
	{"DATETIME(3)", "'1969-12-31 23:59:59.250'", "'1969-12-31 23:59:59.25'"},
	{"TIMESTAMP(6)", "'2026-03-01 17:00:00.123456'", "'2026-03-01 17:00:00.123456'"},
}

func TestEveryTypeGivesTheBytesOfSQLite(t *testing.T) {
	s := start(t)
	c, file := s.dial(), s.file()
	check := func(typ, value, spelled, call string) {
		c.Run("DROP TABLE IF EXISTS one", "CREATE TABLE one (v "+typ+")", "INSERT INTO one VALUES ("+value+")")
		want := file.Text("SELECT hex(" + call + ") FROM (SELECT " + spelled + " AS v)")
		query := "SELECT hex(" + call + ") FROM one"
		if served, stored := c.Text(query), file.Text(query); served != want || stored != want {
			t.Errorf("%s of %s %s: the server gives %s and its file %s, want %s", call, typ, value, served, stored, want)
		}
	}
	for _, item := range sameItem {
		check(item[0], item[1], item[2], "distinct_window(v, 1)")
		check(item[0], item[1], item[2], "distinct_heavy(v, 1, 1)")
		if strings.HasPrefix(item[0], "DATE") || strings.HasPrefix(item[0], "TIMESTAMP") {
			check(item[0], item[1], item[2], "distinct_window(1, v)")
		}
	}
	check("INT UNSIGNED", "1772384400", "'2026-03-01 17:00'", "distinct_window(1, v)")
	check("DOUBLE", "1772384400.25", "'2026-03-01 17:00:00.25'", "distinct_window(1, v)")
	check("DECIMAL(20,6)", "1772384400.123456", "'2026-03-01 17:00:00.123456'", "distinct_window(1, v)")
}

func TestTimeZoneMovesOnlyTheClock(t *testing.T) {
	s := start(t)
	c := s.dial()
	c.Want("SELECT @@time_zone", "+00:00")
	c.Run("CREATE TABLE visits (at DATETIME, stamp TIMESTAMP)", "SET time_zone = '+05:30'",
		"INSERT INTO visits VALUES ('2026-03-01 17:00:00', '2026-03-01 17:00:00')")
	want := s.file().Text("SELECT hex(distinct_window(1, '2026-03-01T17:00:00Z'))")
	for zone, minutesAhead := range map[string]string{"+00:00": "0", "+05:30": "330", "-08:00": "-480"} {
		c.Run("SET time_zone = '" + zone + "'")
		c.Want("SELECT at, stamp FROM visits", "2026-03-01 17:00:00 2026-03-01 17:00:00")
		c.Want("SELECT hex(distinct_window(1, at)), hex(distinct_window(1, stamp)) FROM visits", want+" "+want)
		c.Want("SELECT distinct_count(distinct_window(1, at), '2026-03-01 17:00:00'), distinct_count(distinct_window(1, at), '2026-03-01 17:00:01') FROM visits", "1 0")
		c.Want("SELECT CAST(round(timestampdiff(SECOND, utc_timestamp(), now()) / 60) AS SIGNED)", minutesAhead)
		c.Want("SELECT distinct_window(1, now()) = distinct_window(1, CAST(now() AS CHAR))", "1")
		c.Want("SELECT distinct_count(distinct_window(1, unix_timestamp()), utc_timestamp() - INTERVAL 1 MINUTE), "+
			"distinct_count(distinct_window(1, unix_timestamp()), utc_timestamp() + INTERVAL 1 MINUTE)", "1 0")
	}
}
