package reader

import (
	"strings"
	"testing"
)

func TestIsTheFirstRowAHeader(t *testing.T) {
	const data, doubt = "the first row is data", "though it looks like data"
	for _, c := range []struct {
		input, flags string
		rows         int64
		note         string
	}{
		{"u1,2025-03-01 10:00\nu2,2025-03-01 11:00\n", "", 2, data},
		{"u1;20/03/2025;\nu2;21/03/2025;x\n", "", 2, data},
		{"u1,2025-03-01 10:00:00\n", "", 1, data},
		{"u1\t1616199720\nu2\t1616199721\n", "", 2, data},
		{"192.0.2.1\n192.0.2.2\n", "", 2, data},
		{"ann@example.com,x\nbob@example.com,y\n", "", 2, data},
		{"a,1.5,-3\nb,2.5,-4\n", "", 2, data},
		{"NA,2025-03-01\n5,2025-03-02\n", "", 1, doubt},
		{"u1,5\nu2,7\n", "", 1, doubt},
		{"ann,FR\nbob,DE\neve,FR\n", "", 2, doubt},
		{"ann,FR\nbob,DE\n", "--no-header", 2, ""},
		{"u1,2025-03-01\nu2,2025-03-02\n", "--header-line 1", 1, ""},
		{"land,2019,2020\nx,1,2\n", "", 1, ""},
		{"0,1,2\n5,6,7\n", "", 1, ""},
		{"group,0.25,0.5,0.75\nx,1.5,2.5,3.5\n", "", 1, ""},
		{"land,2020-01-22,2020-01-23\nx,1,2\n", "", 1, ""},
		{"who,5\n1,7\n", "", 1, ""},
	} {
		_, report, err := tableOf(t, c.input, c.flags)
		if err != nil || report.Rows != c.rows {
			t.Errorf("%q: %+v, %v", c.input, report, err)
		} else if notes := strings.Join(report.Notes(), ""); !strings.Contains(notes, c.note) || (c.note != "") != strings.Contains(notes, "--no-header") {
			t.Errorf("%q: the notes are %q", c.input, notes)
		}
	}
	got, _, err := eventsOf(t, "a,1\n", "--no-header", selection("column1", "column2"))
	if err != nil || got != "a 1970-01-01 00:00:01;" {
		t.Errorf("%q, %v", got, err)
	}
	_, _, err = eventsOf(t, "a,2025-03-01\nb,2025-03-02\n", "", whoAt)
	wantError(t, err, `"column1", "column2"`, "no header")
}

func TestRepeatedHeaders(t *testing.T) {
	got, report, err := tableOf(t, ",who,n\n0,who,1\n,who,n\n0,n,2\n", "")
	if err != nil || got != "[{column1 Int} {who Text} {n Int}] [[0 who 1] [0 n 2]]" {
		t.Errorf("%s, %v", got, err)
	}
	wantNotes(t, report, "line 3: the header is repeated")

	got, report, err = tableOf(t, "word\nthe\nword\n", "")
	if err != nil || got != "[{word Text}] [[the] [word]]" {
		t.Errorf("%s, %v", got, err)
	}
	wantNotes(t, report, "line 3: a value is the column's name")

	_, _, err = tableOf(t, "who,page\na,b\npage,who\nc,d\n", "--skip-bad")
	wantError(t, err, "line 3", "another order")
}
