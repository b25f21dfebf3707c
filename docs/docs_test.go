// Package docs has no code: its test runs the examples in the manual.
package docs

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/lastseen-sql/lastseen/sqlfuncs"
	"github.com/lastseen-sql/lastseen/sqltests"
)

func pages(t *testing.T) []string {
	pages, err := filepath.Glob("*.md")
	if len(pages) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	return append(pages, "../README.md")
}

// Blocks for another engine open with "```sql mysql" or the like, and that
// engine's tests run them.
func TestSQLExamples(t *testing.T) {
	for _, page := range append(pages(t), "../examples/quickstart.sql") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			statements := sqltests.RunPage(t, sqltests.Embedded, page, "```sql")
			text, _ := os.ReadFile(page)
			hasSQL := filepath.Ext(page) == ".sql" || strings.Contains(string(text), "```sql\n")
			if hasSQL && statements == 0 {
				t.Error("none of its SQL was run")
			}
		})
	}
}

func TestEveryFunctionIsInTheReference(t *testing.T) {
	page, err := os.ReadFile("functions.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range sqlfuncs.All() {
		if !strings.Contains(string(page), "`"+f.Usage()+"`") {
			t.Errorf("functions.md lacks `%s`", f.Usage())
		}
	}
}

var link = regexp.MustCompile(`\]\(([^)#:]*)(#[^)]*)?\)`)

func TestLinksLeadSomewhere(t *testing.T) {
	for _, page := range append(pages(t), "../sketchcodec/FORMAT.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range link.FindAllStringSubmatch(string(text), -1) {
			target := filepath.Join(filepath.Dir(page), cmp.Or(match[1], filepath.Base(page)))
			if _, err := os.Stat(target); err != nil || match[2] != "" && !hasHeading(target, match[2][1:]) {
				t.Errorf("%s: %s leads nowhere", page, match[0])
			}
		}
	}
}

func hasHeading(file, anchor string) bool {
	text, _ := os.ReadFile(file)
	plain := strings.NewReplacer(" ", "-", "`", "", ",", "")
	for line := range strings.Lines(string(text)) {
		if line[0] == '#' && plain.Replace(strings.ToLower(strings.Trim(line, "# \n"))) == anchor {
			return true
		}
	}
	return false
}
