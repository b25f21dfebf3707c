package sqltypes

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	_ "modernc.org/sqlite"

	"github.com/lastseen-sql/lastseen/internal/batch"
	"github.com/lastseen-sql/lastseen/internal/reader"
)

type fixture struct {
	testing.TB
	*Editor
	notes []string
}

// newFixture has the table e, as if from a file.
func newFixture(tb testing.TB, stored bool) *fixture {
	db, err := sql.Open("sqlite", ":memory:")
	if err != nil {
		tb.Fatal(err)
	}
	conn, err := db.Conn(tb.Context())
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { conn.Close(); db.Close() })
	f := &fixture{TB: tb}
	f.Editor, err = NewEditor(conn, stored, func(format string, args ...any) { f.notes = append(f.notes, fmt.Sprintf(format, args...)) })
	if err != nil {
		tb.Fatal(err)
	}
	var columns []string
	for i, name := range strings.Fields("n word b end at day") {
		of := []batch.Kind{batch.Int, batch.Text, batch.Bool, batch.Bool, batch.Time, batch.Date}[i]
		columns = append(columns, Quote(name)+" "+f.Declare("e", reader.Column{Name: name, Kind: of}))
	}
	f.run("CREATE TABLE e (" + strings.Join(columns, ", ") + `);; INSERT INTO e VALUES
		(1, 'no',    'True',  't', '2025-03-01T10:00:00Z',      '2025-03-01'),
		(0, 'maybe', 'False', 't', '2025-03-01T13:00:00+02:00', '2025-03-01'),
		(0, 'False', 'False', 'f', '2025-03-01T12:00:00Z',      '2025-03-02'),
		(7, 'yes',   NULL,    'f', NULL,                        NULL)`)
	return f
}

// run takes statements with two semicolons between them, and returns the values of the last.
func (f *fixture) run(script string) (answer string) {
	f.Helper()
	for statement := range strings.SplitSeq(script, ";;") {
		edited, err := f.Edit(f.Context(), statement)
		if err != nil {
			f.Fatalf("%s: %v", statement, err)
		}
		_, rows, err := f.catalog.query(f.Context(), edited)
		if err != nil {
			f.Fatalf("%s: %v", edited, err)
		}
		answer = strings.Join(slices.Concat(rows...), " ")
	}
	return answer
}

func check(t *testing.T, answers map[string]string) {
	t.Helper()
	for script, want := range answers {
		if got := newFixture(t, false).run(script); got != want {
			t.Errorf("%s\ngot %s, want %s", script, got, want)
		}
	}
}

func TestABooleanWorksAsOne(t *testing.T) {
	check(t, map[string]string{
		"SELECT sum(b), sum(NOT b), sum(b = false), sum(b = 0), sum(b IS FALSE), sum(b IS NOT TRUE), sum(b = 'true') FROM e":   "1 2 2 2 2 3 1",
		"SELECT sum(1 = e.b), sum(b <> 1), sum(b > 0), sum(b IN (0)), sum(1 IN (b, end)), sum(b BETWEEN 1 AND 1) FROM e":       "1 2 1 2 2 1",
		"SELECT sum(b = n), sum(b = end), sum(b = (n > 0)), sum(n IN (SELECT b FROM e)), sum(b IS NOT DISTINCT FROM 1) FROM e": "3 2 3 3 1",
		"SELECT sum(b AND end), sum([b] OR \"end\"), sum(-b), sum(2 * (b)), sum(CAST(b AS INT)), sum(DISTINCT b) FROM e":       "1 2 -1 2 1 1",
		"SELECT sum(CASE WHEN b THEN 5 END), sum(CASE b WHEN true THEN 5 END), sum(iif(end, 1, 0)) FROM e":                     "5 5 2",
		"SELECT sum(CASE WHEN n = 0 THEN end END), count(*) FILTER (WHERE b), max(b) = 1, min(b) = 'false' FROM e":             "1 1 1 1",
		"SELECT coalesce(b, false), count(*) FROM e GROUP BY 1":                                                                "0 3 1 1",
		"SELECT count(*) FROM e WHERE NOT coalesce(b, end)":                                                                    "3",
		"SELECT end FROM e GROUP BY end HAVING max(b)":                                                                         "t",
		"SELECT sum(end) OVER (ORDER BY rowid ROWS BETWEEN 1 PRECEDING AND CURRENT ROW) FROM e":                                "1 2 1 0",
		"SELECT count(*) FROM e x JOIN e y ON x.b":                                                                             "4",
		"SELECT 1 WHERE (SELECT b FROM e LIMIT 1)":                                                                             "1",
		"WITH r(u, v, w, x, y, z) AS (SELECT * FROM e) SELECT sum(w), sum(w = 0) FROM r":                                       "1 2",
		"SELECT x = 1, NOT x FROM (SELECT max(b) x FROM e)":                                                                    "1 0",
		"CREATE VIEW v AS SELECT b AS x, NOT b AS y FROM e;; SELECT sum(x), sum(y) FROM v":                                     "1 2",
		"DELETE FROM e WHERE b;; UPDATE e SET b = true WHERE end;; SELECT sum(b), sum(b = 'true'), count(*) FROM e":            "1 1 3",
		"CREATE TABLE c (x);; INSERT OR REPLACE INTO c SELECT n FROM e WHERE b;; SELECT x FROM c":                              "1",
		"CREATE TABLE c AS SELECT b AS x FROM e;; SELECT sum(x), sum(x = false), sum(x = 'True') FROM c":                       "1 2 1",
		"CREATE TABLE c (x);; SELECT x FROM c WHERE x;; INSERT INTO c SELECT b FROM e;; SELECT sum(x) FROM c":                  "1",
	})
}

func TestABooleanIsStillItsText(t *testing.T) {
	check(t, map[string]string{
		"SELECT b, lower(b), b || '!', length(b), CAST(b AS TEXT), b LIKE 'tr%', max(b), typeof(b) FROM e": "True true True! 4 True 1 True text",
		"SELECT coalesce(b, 'unknown') FROM e":                                             "True False False unknown",
		"SELECT sum(b = word), sum(b IN ('True', 'maybe')), sum(b = 'Fal' || 'se') FROM e": "1 1 2",
		"SELECT CASE b WHEN 'True' THEN 'bot' ELSE b END FROM e WHERE b NOT NULL":          "bot False False",
		"UPDATE e SET word = b, n = 2 WHERE b;; SELECT word FROM e WHERE n = 2":            "True",
		"SELECT 'NOT b', \"b\" /* NOT b */ FROM e WHERE b -- AND b":                        "NOT b True",
	})
}

func TestOtherValuesAreLeftAlone(t *testing.T) {
	check(t, map[string]string{
		"SELECT b FROM (SELECT 10 * sum(b) AS b FROM e) WHERE b > 9":                                            "10",
		"SELECT count(*) FROM (SELECT b, word AS w, 'n' AS low FROM e) WHERE w BETWEEN low AND w":               "2",
		"SELECT sum(word), count(b) FROM e WHERE word = 'yes'":                                                  "0 0",
		"CREATE TABLE c AS SELECT 'yes' AS x;; SELECT count(*) FROM c WHERE x":                                  "0",
		"CREATE TABLE c AS SELECT sum(b), (NOT b) FROM e;; SELECT name FROM pragma_table_info('c')":             "sum(b) (NOT b)",
		"SELECT \"sum(b) + 1\", x FROM (SELECT DISTINCT sum(b) + 1, sum(b) x, NOT b IS DISTINCT FROM 1 FROM e)": "2 1",
	})
}

func TestATimeComparesAsOne(t *testing.T) {
	check(t, map[string]string{
		"SELECT sum(at >= '2025-03-01 11:30'), sum(at >= '2025-03-01T11:30'), sum(at = '2025-03-01 11:00') FROM e":         "1 1 1",
		"SELECT sum(at >= '2025-03'), sum(at < '2025-03-01T11'), sum(at LIKE '%T13%'), sum(at > day) FROM e":               "3 1 1 2",
		"SELECT max(at), max(at) > '2025-03-01 12:30', datetime(min(at)) >= '2025-03-01T09:00' FROM e":                     "2025-03-01T12:00:00Z 0 1",
		"SELECT last > '2025-03-01 12:30' FROM (SELECT max(at) AS last FROM e)":                                            "0",
		"SELECT sum(day = '2025-03-01 00:00'), sum(day >= datetime('2025-03-02')), sum(day = '2025-03-01') FROM e":         "2 1 2",
		"WITH r(x, y) AS NOT MATERIALIZED (SELECT n, at FROM e) SELECT max(y) > '2025-03-01 12:30' FROM r":                 "0",
		"CREATE VIEW v(x) AS SELECT at FROM e;; SELECT max(x) > '2025-03-01 12:30' FROM v":                                 "0",
		"CREATE TABLE c AS SELECT at FROM e;; INSERT INTO c (at) SELECT max(at) FROM c;; SELECT at FROM c WHERE rowid = 5": "2025-03-01T12:00:00Z",
		"CREATE TABLE c AS SELECT at FROM e;; SELECT at FROM (SELECT c.at FROM c) ORDER BY 1 DESC LIMIT 1":                 "2025-03-01T12:00:00Z",
		"SELECT sum(date(day) = '2025-03-01T00:00'), sum(datetime(day) >= '2025-03-02T00:00') FROM e":                      "2 1",
		"SELECT rowid FROM e WHERE at NOT NULL ORDER BY at DESC":                                                           "3 2 1",
		"CREATE TABLE c AS SELECT at AS x FROM e;; SELECT sum(x >= '2025-03-01 11:30') FROM c":                             "1",
	})
}

func TestOddTimesAndDigitsKeepTheirText(t *testing.T) {
	for script, want := range map[string]string{
		"SELECT date(at), strftime('%H', max(at)), substr(at, 1, 10) FROM o":                                                                  "2025-03-02 04 2025-03-01",
		"SELECT datetime(x, '+1 hour') FROM (SELECT (at) AS x FROM o) WHERE date(x) = '2025-03-01'":                                           "2025-03-01 11:00:00",
		"CREATE TABLE c AS SELECT * FROM o;; SELECT count(unixepoch(at)), sum(month = 3) FROM c":                                              "2 1",
		"SELECT sum(month = (SELECT 3)), sum(month = abs(-3)), sum(month > length(at) / 5), sum(month < (SELECT count(*) + 2 FROM o)) FROM o": "1 1 1 1",
		"CREATE TABLE n (m INT);; INSERT INTO n VALUES (3);; SELECT sum(month = (SELECT max(m) FROM n)) FROM o":                               "1",
		"WITH p AS (SELECT 1 + 2 AS wanted) SELECT sum(month = wanted), sum(month = ltrim(month, '0')), sum(month = 3 || '') FROM o, p":       "1 1 0",
		"SELECT sum(month = 3), sum(month > 9), sum(month IN (3, 4)), sum(month = '03'), max(month) = 5 + 5, min(month) FROM o":               "1 1 1 1 1 03",
	} {
		f := newFixture(t, false)
		f.run(fmt.Sprintf("CREATE TABLE o (at %s, month %s);; INSERT INTO o VALUES ('2025-03-01 10:00:00+00', '10'), ('2025-03-01T20:00:00-0800', '03')",
			f.Declare("o", reader.Column{Name: "at", Kind: batch.Time, OddTime: true}), f.Declare("o", reader.Column{Name: "month", Digits: true})))
		if got := f.run(script); got != want {
			t.Errorf("%s\ngot %s, want %s", script, got, want)
		}
	}
}

func TestAStoredTimeKeepsItsIndexWhereTextIsRight(t *testing.T) {
	f := newFixture(t, true)
	f.run("CREATE TABLE c AS SELECT at, CAST(datetime(at) AS TEXT) AS utc, day FROM e;; CREATE INDEX i ON c (utc)")
	got := f.run("SELECT sum(utc >= '2025-03-01T11:30'), sum(day = '2025-03-01 00:00:00'), max(at) FROM c")
	if got != "1 2 2025-03-01T12:00:00Z" {
		t.Error(got)
	}
	plan := f.run("EXPLAIN QUERY PLAN SELECT utc FROM c WHERE utc BETWEEN '2025-03-01' AND '2025-03-01 11:30:00'")
	if !strings.Contains(plan, "SEARCH") {
		t.Error(plan)
	}
}

func TestTimesSortInOneOrder(t *testing.T) {
	rising := []string{
		"", "2025", "2025-03-01", "2025-03-01T00:00:00.000000001Z", "2025-03-01 00:00:00.000001", "2025-03-01 00:00:00.5",
		"2025-03-01 00:00:00.5000007", "2025-03-01T11", "2025-03-01T17:00+05:30", "2025-03-01 12:00",
		"2025-03-01 23:00:00+10:00", "2025-03-01 14:00:00", "2025-03-01 24:00:00", "2025-03-02 00:00:00.1", "soon",
	}
	for i, a := range rising {
		for j, b := range rising {
			if got := compareTimes([]byte(a), []byte(b)); got != min(max(i-j, -1), 1) {
				t.Errorf("%q against %q: %d", a, b, got)
			}
		}
	}
}

func TestAStoredSchemaHasNothingOfOurs(t *testing.T) {
	f := newFixture(t, true)
	got := f.run(`CREATE TABLE c AS SELECT b, at, sum(b) FROM e GROUP BY b;; CREATE INDEX i ON c (at) WHERE at > '2025-03-01 10:00';;
		CREATE VIEW v AS SELECT * FROM c WHERE NOT b;; SELECT group_concat(sql) FROM sqlite_schema WHERE name != 'e'`)
	if strings.Contains(got, "lastseen") || !strings.Contains(got, "VIEW") {
		t.Error(got)
	}
	if len(f.notes) != 1 || !strings.Contains(f.notes[0], "stored view") {
		t.Errorf("notes: %q", f.notes)
	}
}

// checkEdit holds that an edit never changes whether SQLite takes a statement.
func (f *fixture) checkEdit(t *testing.T, statement string) (changed bool) {
	edited, err := f.Edit(t.Context(), statement)
	if err != nil || f.db.Accepts(statement) != f.db.Accepts(edited) {
		t.Fatalf("%s\n%s: %v", statement, edited, err)
	}
	return edited != statement
}

func TestWordsInAnyOrder(t *testing.T) {
	words := strings.Fields(`b b b end at n e . ( ( ) ) , * - = < || 1 false 'true' '2025-03-01T10:00' ' " NULL NOT AND IS IN AS BETWEEN
		DISTINCT FROM SELECT CASE WHEN THEN ELSE END max( sum( lag( iif( coalesce( CAST( FILTER OVER COLLATE LIKE`)
	f, random, changed := newFixture(t, false), rand.New(rand.NewPCG(1, 2)), 0
	for range 5000 {
		statement := "SELECT"
		for range 1 + random.IntN(6) {
			statement += " " + words[random.IntN(len(words))]
		}
		if f.checkEdit(t, statement+" FROM e") {
			changed++
		}
	}
	if changed < 10 {
		t.Errorf("only %d statements were edited", changed)
	}
}

func FuzzEdit(f *testing.F) {
	f.Add("SELECT sum(b) x, CASE end WHEN 1 THEN at END FROM e WHERE b IS NOT (n BETWEEN 1 AND b) AND at > '2025-03-01 1'")
	f.Add("UPDATE OR IGNORE e SET b = NOT b RETURNING -b, lag(b) OVER w, e.* /* '")
	fixture := newFixture(f, false)
	f.Fuzz(func(t *testing.T, statement string) {
		// A pragma acts as it is compiled.
		if !strings.ContainsRune(statement, 0) && !strings.Contains(strings.ToLower(statement), "pragma") {
			fixture.checkEdit(t, statement)
		}
	})
}
