// Sketchfiles is a Beam pipeline that reads many files and writes a window
// sketch for each key to a Parquet file, which `lastseen sql` can query.
//
//	sketchfiles --item visitor --time at --by page --output reach.parquet 'logs/*.csv.gz'
//
// docs/beam.md has the flags for each runner.
package main

import (
	"context"
	"crypto/rand"
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/fileio"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"

	lastseenbeam "github.com/lastseen-sql/lastseen/engines/beam"
)

const usage = `usage: sketchfiles --item COL... --time COL [--by COL]... --output FILE.parquet
                   [--eps E] [--sketch_options TEXT] [--read NAME=VALUE]... [--runner NAME] PATTERN...`

// job is the command line, apart from Beam's own flags.
type job struct {
	read     readFn
	output   string
	patterns []string
}

func (j *job) addFlags(flags *flag.FlagSet) {
	appendTo := func(list *[]string) func(string) error {
		return func(value string) error { *list = append(*list, value); return nil }
	}
	storeIn := func(text *string) func(string) error {
		return func(value string) error { *text = value; return nil }
	}
	flags.Func("item", "the `column` to count; several count their combinations", appendTo(&j.read.Items))
	flags.Func("time", "the `column` of times; give two for a date and a time of day", appendTo(&j.read.Times))
	flags.Func("by", "a `column` of the key; may be repeated", appendTo(&j.read.By))
	flags.Func("eps", "the relative `error` (default 0.02)", once(func(text string) (err error) {
		j.read.Settings.Eps, err = strconv.ParseFloat(text, 64)
		return err
	}))
	flags.Func("sketch_options", "`options` as in SQL, such as 'resolution=1h'", once(storeIn(&j.read.Settings.Options)))
	flags.Func("read", "a `flag` of lastseen for reading files, such as tz=Europe/Paris; may be repeated", appendTo(&j.read.Flags))
	flags.Func("output", "the Parquet `file` to write", once(storeIn(&j.output)))
}

// once refuses a second value for a flag, where package flag would drop the first.
func once(set func(string) error) func(string) error {
	var first *string
	return func(value string) error {
		if first != nil && *first != value {
			return fmt.Errorf("it takes one value, and already has %q", *first)
		}
		first = &value
		return set(value)
	}
}

func main() {
	var j job
	j.addFlags(flag.CommandLine)
	flag.Parse()
	beam.Init() // on a worker, this does not return
	j.patterns = flag.Args()

	pipeline, s := beam.NewPipelineWithRoot()
	draft := j.output + "." + rand.Text() + ".tmp"
	if err := j.build(s, draft); err != nil {
		fmt.Fprintf(os.Stderr, "sketchfiles: %v\n%s\n", err, usage)
		os.Exit(2)
	}
	ctx := context.Background()
	if err := publish(ctx, draft, j.output, func() error { return beamx.Run(ctx, pipeline) }); err != nil {
		fmt.Fprintf(os.Stderr, "sketchfiles: %v\n", err)
		os.Exit(1)
	}
}

func (j *job) build(s beam.Scope, draft string) error {
	if err := j.check(); err != nil {
		return err
	}
	files := fileio.MatchAll(s, beam.CreateList(s, j.patterns), fileio.MatchEmptyDisallow())
	// Without a reshuffle, the worker that lists the files would read them all.
	events := beam.ParDo(s, &j.read, beam.Reshuffle(s, files))
	sketches, err := lastseenbeam.WindowPerKey(s, events, j.read.Settings)
	if err != nil {
		return err
	}
	// As a side input, the sketches are written even if there are none.
	beam.ParDo0(s, &writeFn{Path: draft, By: j.read.By}, beam.Impulse(s), beam.SideInput{Input: sketches})
	return nil
}

// check finds what it can before a cluster is started.
func (j *job) check() error {
	if i := slices.IndexFunc(j.patterns, func(p string) bool { return strings.HasPrefix(p, "-") }); i >= 0 {
		return fmt.Errorf("%s comes after a file: put the flags first", j.patterns[i])
	}
	if flag.Lookup("options").Value.String() != "" {
		return errors.New("--options belongs to Beam: use --sketch_options")
	}
	if *jobopts.Async {
		return errors.New("--async would leave the output under a temporary name: let the command wait for the job")
	}
	if len(j.read.Items) == 0 || len(j.read.Times) == 0 || j.output == "" || len(j.patterns) == 0 {
		return errors.New("give --item, --time, --output and the files to read")
	}
	if len(j.read.Times) > 2 {
		return errors.New("--time takes one column, or two for a date and a time of day")
	}
	for _, path := range append([]string{j.output}, j.patterns...) {
		system, err := filesystem.New(context.Background(), path)
		if err != nil {
			return err
		}
		system.Close()
	}
	columns := map[string]bool{sketchColumn: true}
	for _, name := range j.read.By {
		if columns[strings.ToLower(name)] {
			return fmt.Errorf("--by %s would give the output two columns of that name", name)
		}
		columns[strings.ToLower(name)] = true
	}
	for _, pattern := range j.patterns {
		if matches, _ := filesystem.Match(pattern, j.output); matches {
			return fmt.Errorf("--output %s matches the input %s: choose another name", j.output, pattern)
		}
	}
	return j.read.Setup()
}
