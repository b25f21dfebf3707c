package shell

import (
	"slices"
	"strings"
	"testing"
)

func TestSplitter(t *testing.T) {
	for _, want := range [][]string{
		{"SELECT ';', \";\", `;`, [;], 'it''s;\n;';", "SELECT 1 -- ;\n/* ;\n; */ - 2;"},
		{"CREATE /* ; ' */ TRIGGER t DELETE ON x BEGIN SELECT ';', \";\"; END;", "SELECT 'a;', \"b;'\" -- ';\n;"},
		{"BEGIN;", "END;", "CREATE TABLE trigger_log (end);", "DROP TRIGGER t;"},
		{"create temp trigger t after insert on x begin\nselect case when 1 then 2 end;\nselect ';end;'; end\n;", "SELECT 'é' AS é;"},
		{"EXPLAIN CREATE TRIGGER t DELETE ON x BEGIN SELECT 1; END;", "SELECT 'never closed;"},
	} {
		var split splitter
		var got []string
		collect := func(statements []statement) {
			for _, st := range statements {
				got = append(got, st.text)
			}
		}
		for line := range strings.Lines("-- start\n;" + strings.Join(want, " ;; /* gap */\n")) {
			collect(split.feed(line))
		}
		collect(split.finish())
		if !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestSplitterReadsALongStatementOnce(t *testing.T) {
	var split splitter
	split.feed("INSERT INTO t VALUES\n")
	for range 1000 {
		split.feed("('a;b'),\n")
	}
	if unsettled := split.text.Len() - split.settled; unsettled > 20 {
		t.Errorf("each semicolon reads %d bytes again", unsettled)
	}
	if got := split.feed("('c');\n"); len(got) != 1 || got[0].line != 1 || len(got[0].text) < 9000 {
		t.Errorf("got %d statements", len(got))
	}
}

func TestCompleteWord(t *testing.T) {
	head, words, tail := completeWord("SELECT 'é', Distinct_wind(x)", len([]rune("SELECT 'é', Distinct_wind")))
	if head != "SELECT 'é', " || !slices.Equal(words, []string{"distinct_window"}) || tail != "(x)" {
		t.Errorf("%q %q %q", head, words, tail)
	}
}
