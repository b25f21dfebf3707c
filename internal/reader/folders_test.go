package reader

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// inTree makes files, and runs the test among them.
func inTree(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for path, contents := range files {
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(contents), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func expanded(patterns ...string) (string, error) {
	paths, _, err := Expand(patterns, nil)
	return filepath.ToSlash(strings.Join(paths, " ")), err
}

func TestFoldersAndPatterns(t *testing.T) {
	inTree(t, map[string]string{
		"t/a.csv": "", "t/_b.csv": "", "t/x=1/c.csv": "", "t/x=1/y[2]/d.tsv": "", "t/_z=2/e.csv": "",
		"t/_SUCCESS": "{}", "t/.a.csv.crc": "", "t/._a.csv": "", "t/README.md": "", "t/_temporary/0/f.csv": "", "t/.git/g.csv": "",
		"delta/_delta_log/0.json": "", "delta/a.parquet": "", "bare/_SUCCESS": "",
	})
	const all = "t/_b.csv t/_z=2/e.csv t/a.csv t/x=1/c.csv t/x=1/y[2]/d.tsv"
	for pattern, want := range map[string]string{
		"t": all, "t/": all, "t/*": all, "t/**": all, "t/**/*": all,
		"t/**/*.csv":           "t/_b.csv t/a.csv t/_z=2/e.csv t/x=1/c.csv",
		"t/**.tsv":             "t/x=1/y[2]/d.tsv",
		"**/d.tsv":             "t/x=1/y[2]/d.tsv",
		"t/*/*.csv":            "t/_z=2/e.csv t/x=1/c.csv",
		"t/x=?":                "t/x=1/c.csv t/x=1/y[2]/d.tsv",
		"t/x=1/y[2]":           "t/x=1/y[2]/d.tsv",
		"t/_temporary/*/*.csv": "t/_temporary/0/f.csv",
		"t/_SUCCESS":           "t/_SUCCESS",
		"t/_SUCCESS t/a.csv":   "t/a.csv",
		"delta/**/*.parquet":   "delta/a.parquet",
	} {
		if got, err := expanded(strings.Fields(pattern)...); err != nil || got != want {
			t.Errorf("%s: %s, %v; want %s", pattern, got, err, want)
		}
	}
	for pattern, cause := range map[string]string{
		"t/**/*.json": "no file matches", "t/[": "no file matches", "bare": "no files to read", "delta": "Delta Lake", "nowhere": "cannot read nowhere",
	} {
		_, err := expanded(pattern)
		wantError(t, err, cause)
	}
}

func TestALinkedFolderIsReadOnce(t *testing.T) {
	inTree(t, map[string]string{"t/day=1/a.csv": "", "other/b.csv": ""})
	for link, target := range map[string]string{"t/current": "day=1", "t/day=1/up": "..", "t/more": "../other"} {
		if err := os.Symlink(target, link); err != nil {
			t.Skip(err)
		}
	}
	if got, err := expanded("t"); err != nil || got != "t/day=1/a.csv t/more/b.csv" {
		t.Errorf("%s, %v", got, err)
	}
}

func TestNamedFoldersAreColumns(t *testing.T) {
	inTree(t, map[string]string{
		"t/city=S%C3%A3o%20Paulo/day=2025-03-01/n=1/a.csv":             "who,n\na,5\n",
		"t/city=__HIVE_DEFAULT_PARTITION__/day=2025-03-02/n=2/b.jsonl": `{"who":"b"}`,
		"t/day=2025-03-03/c.csv":                                       "who\nc\n",
		"t/day=2025-03-04/city=100%/d.csv":                             "Title\nwho;n\nd;7\n",
	})
	paths, _, _ := Expand([]string{"t"}, nil)
	got, report, err := collect(paths, new(Options), selection("who", "Day", "city", "n"))
	if want := "a 2025-03-01 00:00:00 São Paulo 5;b 2025-03-02 00:00:00  2;c 2025-03-03 00:00:00  ;d 2025-03-04 00:00:00 100% 7;"; err != nil || got != want || !report.Dates {
		t.Errorf("%q, %v", got, err)
	}
	got, _, err = tableText(paths, optionsFor(t, nil, "--tz Asia/Tokyo"))
	want := "[{who Text} {n Int} {city Text} {day Date}] [[a 5 São Paulo 2025-03-01] [b 2 <nil> 2025-03-02] [c <nil> <nil> 2025-03-03] [d 7 100% 2025-03-04]]"
	if err != nil || got != want {
		t.Errorf("%s, %v", got, err)
	}
	_, _, err = collect(paths, new(Options), selection("who", "date"))
	wantError(t, err, `"who", "n", "city", "day"`)
}

func TestARemarkIsToldOnceForManyFiles(t *testing.T) {
	inTree(t, map[string]string{"a.csv": "who\n\xe9\n", "b.csv": "who\n\xe9\n", "c.csv": "who\n\xe9\n", "notes.txt": "other\nthings\n"})
	_, report, _ := tableText([]string{"a.csv", "b.csv", "c.csv", "notes.txt"}, new(Options))
	wantNotes(t, report, "a.csv (and 2 more files): the text is not UTF-8", "notes.txt: none of its columns")
}
