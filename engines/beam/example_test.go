package lastseenbeam_test

import (
	"context"
	"fmt"
	"log"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/direct" //nolint:staticcheck // unlike Prism, it opens no port

	lastseenbeam "github.com/lastseen-sql/lastseen/engines/beam"
)

func init() { register.Function1x0(printLine) }

func printLine(line string) { fmt.Println(line) }

// byPage turns a visit into its page and an Event, and describe counts a blob.
func ExampleWindowPerKey() {
	pipeline, s := beam.NewPipelineWithRoot()
	visits := beam.Create(s, Visit{"/", "ann", 1}, Visit{"/", "bo", 2}, Visit{"/", "ann", 3})
	sketches, err := lastseenbeam.WindowPerKey(s, beam.ParDo(s, byPage, visits), lastseenbeam.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	beam.ParDo0(s, printLine, beam.ParDo(s, describe, sketches))
	if _, err := direct.Execute(context.Background(), pipeline); err != nil {
		log.Fatal(err)
	}
	// Output: / 2
}
