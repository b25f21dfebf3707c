package lastseenbeam_test

import (
	"os"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/passert"

	lastseenbeam "github.com/lastseen-sql/lastseen/engines/beam"
	"github.com/lastseen-sql/lastseen/engines/beam/internal/prismtest"
	"github.com/lastseen-sql/lastseen/internal/testkit/doctest"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sqlfuncs"
)

type Visit struct {
	Page, Visitor string
	Micros        int64
}

func init() { register.Function1x2(byPage) }

func byPage(v Visit) (string, lastseenbeam.Event) {
	return v.Page, lastseenbeam.Event{Item: sketch.HashString(v.Visitor), At: v.Micros}
}

// reach turns PCollection<Visit> into PCollection<KV<string, []byte>>.
func reach(s beam.Scope, visits beam.PCollection) (beam.PCollection, error) {
	events := beam.ParDo(s, byPage, visits)
	return lastseenbeam.WindowPerKey(s, events, lastseenbeam.Settings{Eps: 0.01, Options: "resolution=1h"})
}

func init() { register.Function2x2(describe) }

func describe(page string, blob []byte) (string, error) {
	count, err := sqlfuncs.Lookup("distinct_count").Call(nil, []sqlfuncs.Value{sqlfuncs.Blob(blob)})
	return page + " " + count.String(), err
}

func TestManual(t *testing.T) {
	source, err := os.ReadFile("manual_test.go")
	for _, block := range doctest.Blocks(t, "beam.md", "go") {
		if !strings.Contains(string(source), block) {
			t.Errorf("this file lacks the page's example (%v):\n%s", err, block)
		}
	}

	prismtest.Need(t)
	pipeline, s := beam.NewPipelineWithRoot()
	sketches, err := reach(s, beam.Create(s, Visit{"/", "ann", 1}, Visit{"/", "bo", 2}, Visit{"/", "ann", 3}, Visit{"/docs", "bo", 4}))
	if err != nil {
		t.Fatal(err)
	}
	passert.Equals(s, beam.ParDo(s, describe, sketches), "/ 2", "/docs 1")
	if _, err := prism.Execute(t.Context(), pipeline); err != nil {
		t.Error(err)
	}
}
