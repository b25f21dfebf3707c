package server

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/lastseen-sql/lastseen/sqltests"
)

var update = flag.Bool("update", false, "write the golden file again; never for a format that has been released")

const goldenFile, goldenScript = "testdata/format1.db", "testdata/format1.md"

// serveGolden serves a copy of the golden file.
func serveGolden(t *testing.T) running {
	contents, err := os.ReadFile(goldenFile)
	path := filepath.Join(t.TempDir(), "golden.db")
	if err == nil {
		err = os.WriteFile(path, contents, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	return start(t, at(path))
}

func play(t *testing.T, s running, fence string) {
	engine := sqltests.Engine{Dialect: sqltests.MySQL, Open: func(*testing.T) sqltests.Session { return s.dial().Session }}
	if sqltests.RunPage(t, engine, goldenScript, fence) == 0 {
		t.Fatalf("%s has no %s", goldenScript, fence)
	}
}

func TestNewFilesHaveTheGoldenLayout(t *testing.T) {
	s := start(t)
	play(t, s, "```sql make")
	made := s.file()
	if *update {
		_ = os.Remove(goldenFile)
		made.Run("VACUUM INTO '" + goldenFile + "'")
	}
	golden := serveGolden(t).file()
	const schema = "SELECT sql FROM sqlite_schema ORDER BY name"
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

func TestGoldenFileGivesItsAnswers(t *testing.T) { play(t, serveGolden(t), "```sql answers") }

func TestALaterLayoutIsRefused(t *testing.T) {
	s := serveGolden(t)
	s.file().Run(`CREATE TABLE later ("v" /*lastseen:2 ["anything"]*/ NULL)`, `CREATE TABLE damaged ("v" /*lastseen:1 {*/ NULL)`,
		"UPDATE _lastseen_server_views SET format = 2", "UPDATE _lastseen_server_triggers SET format = 2")
	c := s.dial()
	c.Refuses("SELECT * FROM later", "written by a newer version")
	c.Refuses("SELECT * FROM whole_site", "written by a newer version")
	c.Refuses("DELETE FROM visits WHERE visitor = 1", "written by a newer version")
	c.Refuses("SELECT * FROM damaged", "damaged definition")
	c.Want("SELECT count(*) FROM visits", "4")
}
