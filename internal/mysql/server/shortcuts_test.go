package server

import (
	"fmt"
	"strings"
	"testing"
)

// These statements bypass the engine. The model for each is a spelling that does not.

func TestSketchesFromBatchesAreThoseFromRows(t *testing.T) {
	s := start(t)
	c, file := s.dial(), s.file()
	c.Run("CREATE TABLE v (g INT, page VARCHAR(9), raw VARBINARY(9), day DATE, x BIGINT, name TEXT, at DATETIME(3), stamp BIGINT, serial INT, huge BIGINT UNSIGNED, "+
		"blind CHAR(1) COLLATE utf8mb4_general_ci, mixed CHAR(1) COLLATE utf8mb4_general_ci)",
		"CREATE TABLE none (x INT, at DATETIME)")
	file.Run(series(9000) + `INSERT INTO v SELECT nullif(n % 4, 3), iif(n % 7, nullif('p' || (n % 3), 'p2'), ''), CAST(n % 2 AS BLOB), date(1772323200 + n * 30, 'unixepoch'),
		iif(n % 4 = 1, NULL, n % 5000), nullif(n % 700, 5), nullif(datetime(1772323200 + n, 'unixepoch'), '2026-03-01 00:00:09'),
		(1772323200 + n) * iif(n % 2, 1, 1000), n, iif(n = 8000, '18446744073709551615', n), char(97 + n % 3), char(97 + n % 3 - n % 2 * 32) FROM series`)
	file.Run("UPDATE v SET at = '2026-03-01T17:00:00.5+01:00' WHERE serial = 10")
	for _, call := range []string{"x, at", "name, stamp", "raw, day", "x, serial", "huge, at", "x, at, 0.05", "name, at, NULL, 'resolution=1h, horizon=2h'"} {
		for _, keys := range []string{"", "g", "page, raw", "day", "g, blind", "mixed"} {
			query := "SELECT md5(distinct_window(" + call + ")) FROM v %s"
			if keys != "" {
				query = fmt.Sprintf("SELECT %s, %s GROUP BY %[1]s ORDER BY %[1]s", keys, query[len("SELECT "):])
			}
			c.Want(fmt.Sprintf(query, ""), c.Text(fmt.Sprintf(query, "WHERE serial > 0")))
		}
	}
	c.Want("SELECT distinct_window(x, at) FROM none", "NULL")
	c.Want("SELECT distinct_window(x, at) FROM none GROUP BY x", "")
	c.Refuses("SELECT distinct_window(x, page) FROM v", "distinct_window")

	// Only the engine's rows are checked against their column's range.
	file.Run("UPDATE v SET g = 1 << 40 WHERE serial = 1")
	c.Want("SELECT distinct_count(distinct_window(g, at)) FROM v", "4")
	c.Refuses("SELECT distinct_window(g, at) FROM v WHERE serial > 0", "another program stored")
}

// A table with ids this far apart is read by two connections.
func TestBothHalvesOfATableAreOfOneSnapshot(t *testing.T) {
	s := start(t)
	c, other := s.dial(), s.dial()
	c.Run("CREATE TABLE v (id BIGINT PRIMARY KEY, at DATETIME DEFAULT '2026-03-01')",
		"INSERT INTO v (id) VALUES (-9223372036854775808), (-2), (-1), (0), (1), (9223372036854775807)", "BEGIN")
	const count = "SELECT distinct_count(distinct_window(id, at)) FROM v"
	c.Want(count, "6")
	other.Run("INSERT INTO v (id) VALUES (-7), (7), (8)")
	c.Want(count, "6")
	other.Want(count, "9")
	c.Run("DELETE FROM v WHERE id > 1")
	c.Want(count, "6")
	other.Want(count, "9")
}

func TestConstantsAreStoredAsTheEngineWould(t *testing.T) {
	s := start(t)
	c, file := s.dial(), s.file()
	for typ, values := range map[string]string{
		"TINYINT":               "1|-128|128|'7'|1.0|1.5|'1e1'|''|NULL",
		"BIGINT UNSIGNED":       "0|18446744073709551615|-1",
		"DECIMAL(25,2)":         "1.50|-0.0|1.005|12345678901234567890123.45|1234567890123.45|'2e2'",
		"FLOAT":                 "0.1|1e39|'3'|16777217",
		"DOUBLE NOT NULL":       "0.1|1e-7|NULL|9007199254740993",
		"CHAR(2)":               "'é'|'a '|'abc'|''|7",
		"BINARY(2)":             "'a'|''|'abc'|x'ff'",
		"DATE":                  "'2026-03-01'|'2026-02-30'|'2026-03-01 10:00:00'",
		"DATETIME(1)":           "'2026-03-01'|'2026-03-01 10:00:00.50'|'2026-03-01 10:00:00.55'|'2026-03-01T10:00:00Z'",
		"ENUM('1x','a')":        "'a'|'2'|2|'b'|''",
		"SET('a','b')":          "'b,a'|''|'c'",
		"JSON":                  `'{"b":1,"a":[2.50]}'|'{'|'null'`,
		"YEAR":                  "'2026'|'26'|0|'0'",
		"TIMESTAMP(6) NOT NULL": "'2026-03-01 10:00:00.000001'|'1960-01-01'",
	} {
		c.Run("DROP TABLE IF EXISTS short, long_way", "CREATE TABLE short (v "+typ+")", "CREATE TABLE long_way (v "+typ+")")
		for value := range strings.SplitSeq(values, "|") {
			_, short := c.Rows("INSERT INTO short VALUES (" + value + ")")
			_, long := c.Rows("INSERT INTO analytics.long_way VALUES (" + value + ")")
			if (short == nil) != (long == nil) {
				t.Errorf("%s into %s: got error %v, the engine's is %v", value, typ, short, long)
			}
		}
		file.Want("SELECT quote(v) FROM short", file.Text("SELECT quote(v) FROM long_way"))
	}
}
