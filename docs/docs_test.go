// Package docs has no code: its test runs the examples in the manual.
package docs

import (
	"path/filepath"
	"testing"

	"github.com/lastseen-sql/lastseen/sqltests"
)

// Blocks for another engine open with "```sql mysql" or the like, and that
// engine's tests run them.
func TestSQLExamples(t *testing.T) {
	pages, err := filepath.Glob("*.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, page := range append(pages, "../README.md", "../examples/quickstart.sql") {
		t.Run(filepath.Base(page), func(t *testing.T) { sqltests.RunPage(t, sqltests.Embedded, page, "```sql") })
	}
}
