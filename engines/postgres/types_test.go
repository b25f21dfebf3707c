package postgres_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/lastseen-sql/lastseen/engines/postgres"
)

const userTypes = `CREATE TYPE mood AS ENUM ('sad', '7');
	CREATE DOMAIN account AS bigint; CREATE DOMAIN old_account AS account; CREATE DOMAIN feeling AS mood`

// tableOf makes a table whose column v has a type and holds the values, and n numbers them.
func (f *fixture) tableOf(columnType, values string) {
	f.Run(fmt.Sprintf(`DROP TABLE IF EXISTS t; CREATE TABLE t (v %s, n serial, one int DEFAULT 1, at date DEFAULT '2020-01-01');
		INSERT INTO t (v) VALUES (%s)`, columnType, strings.ReplaceAll(values, ", ", "), (")))
}

// sqliteTable is the same table as a subquery for SQLite.
func sqliteTable(values string) string {
	var rows []string
	for i, value := range strings.Split(values, ", ") {
		rows = append(rows, fmt.Sprintf("SELECT %s AS v, %d AS n", value, i+1))
	}
	return "(" + strings.Join(rows, " UNION ALL ") + ")"
}

func TestItemsGiveTheSameBytesAsSQLite(t *testing.T) {
	f, oracle := newFixture(t, false), scratchSQLite(t)
	f.Run(userTypes)
	for _, test := range []struct{ columnType, postgres, sqlite string }{
		{"smallint", "-32768, 0, 42", ""},
		{"integer", "-2147483648, 42", ""},
		{"bigint", "-9223372036854775808, 9223372036854775807", ""},
		{"numeric", "42.000, -0.50, 0.00, 0.00001, 10000, 1234.5678", ""},
		{"numeric", "12345678901234567890123.0, 0.12345678901234567890", "'12345678901234567890123', '0.1234567890123456789'"},
		{"numeric(8, 3)", "1.5, 42", ""},
		{"real", "0.1, 42, -1.5e-7, 16777216", ""},
		{"double precision", "0.1, 42, '-0', 1e300", "0.1, 42, 0, 1e300"},
		{"text", "'', '42', '42.0', '042', '7101e2', 'naïve ☃', 'a '", ""},
		{"varchar(9)", "'a ', '42'", ""},
		{"char(9)", "'ab', ' a', '42', ''", ""},
		{"uuid", "'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'", "'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'"},
		{"inet", "'10.0.0.1/32', '10.0.0.1/8', '2001:DB8:0::1'", "'10.0.0.1', '10.0.0.1/8', '2001:db8::1'"},
		{"bytea", `'\x00ff', '42', ''`, "x'00ff', x'3432', x''"},
		{"boolean", "true, false", ""},
		{"mood", "'sad', '7'", "'sad', 7"},
		{"old_account", "42", ""},
		{"feeling", "'sad'", ""},
		{"date", "'2020-02-29'", ""},
		{"timestamp", "'2020-02-29 10:00:00', '1960-01-01 00:00:00.25'", ""},
		{"timestamptz", "'2020-02-29 10:00:00+02'", "'2020-02-29 08:00:00'"},
	} {
		t.Run(test.columnType, func(t *testing.T) {
			if test.sqlite == "" {
				test.sqlite = test.postgres
			}
			f.tableOf(test.columnType, test.postgres+", NULL")
			summary := f.load(postgres.Job{From: f.URL, Source: "t", Item: "v", Time: "at", By: []string{"n"}, Into: f.into, Target: "out"})
			if summary.Skipped != 1 {
				t.Errorf("skipped %d rows, want the one with NULL", summary.Skipped)
			}
			f.stored("out").mustEqual(t, readSketches(t, oracle,
				"SELECT n, distinct_window(v, '2020-01-01') FROM "+sqliteTable(test.sqlite)+" GROUP BY n"))
		})
	}
}

func TestTimesGiveTheSameBytesAsSQLite(t *testing.T) {
	f, oracle := newFixture(t, false), scratchSQLite(t)
	for _, test := range []struct{ columnType, values, options string }{
		{"timestamptz", "'2020-03-01 17:00:00.000001+05:30', '1969-12-31 23:59:59.5Z'", ""},
		{"timestamp", "'2020-03-01 17:00:00.123456', '0001-01-01 00:00:00'", ""},
		{"date", "'2020-03-01', '1900-01-01'", "method=pcsa, exact=10, confidence=0.9, horizon=30d"},
		{"bigint", "1583082000, 1583082000123, 1583082000123456, 1583082000123456789, 5, -5", ""},
		{"integer", "1583082000, 0", "unit=ms"},
		{"smallint", "7", ""},
		{"double precision", "1583082000.25, 1583082000123.5, 0.5", ""},
		{"double precision", "2458910.2083333335", "unit=julian"},
		{"real", "1583082000, 2.5", ""},
		{"numeric", "1583082000.123456, 1583082000123456789, 12.50", ""},
	} {
		t.Run(test.columnType, func(t *testing.T) {
			f.tableOf(test.columnType, test.values+", NULL")
			for by, sqliteBy := range map[string]string{"n": "n", "one": "1"} {
				f.load(postgres.Job{From: f.URL, Source: "t", Item: "n", Time: "v", By: []string{by}, Options: test.options, Into: f.into, Target: "out"})
				f.stored("out").mustEqual(t, readSketches(t, oracle, fmt.Sprintf(
					"SELECT %s, distinct_window(n, v, NULL, '%s') FROM %s GROUP BY 1", sqliteBy, test.options, sqliteTable(test.values))))
			}
		})
	}
}

// Each group is loaded and then merged into, so its value must find its row again.
func TestGroupsOfEveryType(t *testing.T) {
	forBothTargets(t, func(t *testing.T, f *fixture) {
		f.Run(userTypes)
		for _, test := range []struct{ columnType, values, want string }{
			{"smallint", "-1, 0", "-1, 0"},
			{"bigint", "9223372036854775807", "9223372036854775807"},
			{"numeric", "1.0, 1.00, 12345678901234567890.1, 12345678901234567890.2", "1, 12345678901234567890.1, 12345678901234567890.2"},
			{"numeric(6, 2)", "0.11, -1234.56", "-1234.56, 0.11"},
			{"numeric(18)", "999999999999999999", "999999999999999999"},
			{"real", "0.5, 0, '-0'", "0, 0.5"},
			{"double precision", "0.1, 0, '-0'", "0, 0.1"},
			{"text", "'', '1', '01', 'a', 'A', 'a '", ", 01, 1, A, a, a "},
			{"bpchar", "'a', 'a  '", "a"},
			{"uuid", "'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"},
			{"inet", "'10.0.0.1', '10.0.0.1/8', '::ffff:10.0.0.1', '::1.2.3.4'", "10.0.0.1, 10.0.0.1/8, ::1.2.3.4, ::ffff:10.0.0.1"},
			{"bytea", `'', '\x00', '\x0000'`, "[0 0], [0], []"},
			{"boolean", "true, false", map[bool]string{true: "false, true", false: "0, 1"}[f.intoPostgres()]},
			{"feeling", "'sad', '7'", "7, sad"},
			{"date", "'1960-02-29'", "1960-02-29 00:00:00"},
			{"timestamp", "'2020-03-01 17:00:00.5'", "2020-03-01 17:00:00.5"},
			{"timestamptz", "'2020-03-01 17:00+02', '2020-03-01 15:00Z'", "2020-03-01 15:00:00"},
		} {
			f.tableOf(test.columnType, test.values+", NULL")
			job := postgres.Job{From: f.URL, Source: "t", Item: "n", Time: "at", By: []string{"v", "one"}, Into: f.into, Target: "out"}
			f.load(job)
			f.Run("INSERT INTO t (v, at) SELECT v, at + 1 FROM t")
			job.Incremental = true
			f.load(job)
			f.mustEqualFullLoad(job)

			got := slices.Collect(maps.Keys(readSketches(t, f.target, "SELECT v, sketch FROM out")))
			want := append(strings.Split(test.want, ", "), "<nil>")
			if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
				t.Errorf("%s: groups %q, want %q", test.columnType, got, want)
			}
		}
	})
}

func TestUnusableColumnsNameACastThatWorks(t *testing.T) {
	f := newFixture(t, false)
	for _, test := range []struct{ role, columnType, values, problem string }{
		{"item", "jsonb", `'{"a":1}'`, "type jsonb"},
		{"item", "int[]", "'{1}'", "type integer[]"},
		{"item", "date", "'infinity'", "holds infinity"},
		{"item", "double precision", "'-Infinity'", "holds -Inf"},
		{"item", "numeric", "'NaN'", "holds NaN"},
		{"by", "interval", "'1 day'", "type interval"},
		{"by", "timestamp", "'-infinity'", "holds -infinity"},
		{"by", "real", "'NaN'", "holds NaN"},
		{"by", "numeric", "'Infinity'", "holds Infinity"},
		{"time", "text", "'2020-03-01 17:00'", "type text"},
		{"time", "jsonb", `'"2020-03-01T17:00:00Z"'`, "type jsonb"},
		{"time", "time", "'17:00'", "type time without"},
		{"time", "interval", "'1 day'", "type interval"},
		{"time", "timestamptz", "'2020-03-01', 'infinity'", "holds infinity"},
		{"time", "timestamp", "'2020-03-01', '-infinity'", "holds -infinity"},
		{"time", "date", "'2020-03-01', 'infinity', '5000000-01-01'", "holds infinity"},
		{"time", "date", "'2020-03-01', '20200-03-01'", "holds 20200-03-01"},
		{"time", "double precision", "1, 'NaN', 'Infinity', 1e300", "holds NaN"},
		{"time", "numeric", "1, '-Infinity', 'NaN', 1e40", "holds -Infinity"},
	} {
		f.tableOf(test.columnType, test.values)
		job := postgres.Job{From: f.URL, Source: "t", Item: "n", Time: "at", By: []string{"one"}, Into: f.into, Target: "out"}
		*map[string]*string{"item": &job.Item, "time": &job.Time, "by": &job.By[0]}[test.role] = "v"
		message := f.refused(job, `column "v"`, test.problem)
		job.Source = ""
		_, job.Query, _ = strings.Cut(message, "Load this query instead: ")
		summary := f.load(job)
		if summary.Groups != 1 {
			t.Errorf("%s gave %d groups", job.Query, summary.Groups)
		}
		job.Query = "TABLE t"
		f.refused(job, test.problem, `In the query, select `, `AS "v"`)
	}
}
