package sqltests

import "testing"

func TestEmbeddedSQLite(t *testing.T) { Run(t, Embedded) }

func TestRunnerNoticesWrongOutcomes(t *testing.T) {
	for _, script := range []string{
		"SELECT 1;\n--> 2",
		"SELECT 1;",
		"SELECT 1;\n--! an error",
		"SELECT nothing;\n--> 1",
		"SELECT nothing;\n--! another error",
		"SELECT '';\n--> NULL",
		"SELECT '{\"a\":1}';\n--> {\"a\": 2}",
		"SELECT distinct_window(random(), 1);\n--> <blob>",
	} {
		statements, err := parse(script)
		if err != nil {
			t.Fatal(err)
		}
		if newPlayer(t, Embedded).check(statements[0]) == "" {
			t.Errorf("this script passed:\n%s", script)
		}
	}
}
