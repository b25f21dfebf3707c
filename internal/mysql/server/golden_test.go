package server

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/lastseen-sql/lastseen/sqltests"
)

var update = flag.Bool("update", false, "write the golden file again; never for a format that has been released")

// Each format has a file, NAME.db, and a page, NAME.md, with how it was made and what it answers.
var goldenFormats = []string{"testdata/format1", "testdata/format2"}

// serveGolden serves a copy of a golden file.
func serveGolden(t *testing.T, format string) running {
	contents, err := os.ReadFile(format + ".db")
	path := filepath.Join(t.TempDir(), "golden.db")
	if err == nil {
		err = os.WriteFile(path, contents, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	return start(t, at(path))
}

func play(t *testing.T, s running, format, fence string) {
	engine := sqltests.Engine{Dialect: sqltests.MySQL, Open: func(*testing.T) sqltests.Session { return s.dial().Session }}
	if sqltests.RunPage(t, engine, format+".md", fence) == 0 {
		t.Fatalf("%s.md has no %s", format, fence)
	}
}

func TestNewFilesHaveTheGoldenLayout(t *testing.T) {
	for i, format := range goldenFormats {
		s := start(t)
		play(t, s, format, "```sql make")
		made := s.file()
		if *update && i == len(goldenFormats)-1 {
			_ = os.Remove(format + ".db")
			made.Run("VACUUM INTO '" + format + ".db'")
		}
		golden := serveGolden(t, format).file()
		// Only these columns of the first script need the second format.
		const schema = `SELECT replace(replace(sql, '"blind" /*lastseen:2', '"blind" /*lastseen:1'), '"code" /*lastseen:2', '"code" /*lastseen:1') FROM sqlite_schema ORDER BY name`
		made.Want(schema, golden.Text(schema))
		tables, err := golden.Rows("SELECT t.name, group_concat('quote(' || c.name || ')') FROM sqlite_schema t, pragma_table_info(t.name) c " +
			"WHERE t.type = 'table' AND c.name <> 'created' GROUP BY t.name")
		if err != nil || len(tables) == 0 {
			t.Fatalf("no tables: %v", err)
		}
		for _, table := range tables {
			stored := "SELECT " + string(table[1]) + " FROM " + string(table[0])
			made.Want(stored, golden.Text(stored))
		}
	}
}

func TestGoldenFilesGiveTheirAnswers(t *testing.T) {
	for _, format := range goldenFormats {
		play(t, serveGolden(t, format), format, "```sql answers")
	}
}

// The first format counts trailing spaces under every collation.
func TestTheFirstFormatTakesNewFeaturesAndComparesAsItDid(t *testing.T) {
	s := serveGolden(t, goldenFormats[0])
	c := s.dial()
	c.Run("ALTER TABLE every_type MODIFY tiny SMALLINT NOT NULL DEFAULT -1 FIRST, ADD UNIQUE KEY (blind(9)), ADD CHECK (medium > 0)",
		"ALTER TABLE visits MODIFY visitor BIGINT, ADD FOREIGN KEY (page) REFERENCES reach (page)")
	c.Refuses("UPDATE every_type SET blind = 'mixed' WHERE id = 2", "Error 1062")
	c.Refuses("INSERT INTO visits VALUES ('/DOCS', 1, '2026-03-01')", "Error 1452")
	c.Run("UPDATE every_type SET blind = 'mixed ', code = 'a ' WHERE id = 2")
	c.Want("SELECT length(code) FROM every_type WHERE id = 2", "2")
	c.Want("SELECT id FROM every_type WHERE blind = 'mixed'", "1")
	c.Want("SELECT count(*) FROM every_type GROUP BY blind", "1; 1")
	c.Want("SELECT distinct_count(s, '2026-03-02') FROM whole_site", "3")
	s.file().Want("PRAGMA integrity_check", "ok")
}

func TestALaterLayoutIsRefused(t *testing.T) {
	s := serveGolden(t, goldenFormats[0])
	s.file().Run(`CREATE TABLE later ("v" /*lastseen:3 ["anything"]*/ NULL)`, `CREATE TABLE damaged ("v" /*lastseen:1 {*/ NULL)`,
		"UPDATE _lastseen_server_views SET format = 3", "UPDATE _lastseen_server_triggers SET format = 3")
	c := s.dial()
	c.Refuses("SELECT * FROM later", "written by a newer version")
	c.Refuses("SELECT * FROM whole_site", "written by a newer version")
	c.Refuses("DELETE FROM visits WHERE visitor = 1", "written by a newer version")
	c.Refuses("SELECT * FROM damaged", "damaged definition")
	c.Want("SELECT count(*) FROM visits", "4")
}
