package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/fileio"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/spf13/pflag"

	lastseenbeam "github.com/lastseen-sql/lastseen/engines/beam"
	"github.com/lastseen-sql/lastseen/internal/reader"
	"github.com/lastseen-sql/lastseen/internal/spec"
	"github.com/lastseen-sql/lastseen/sketch"
)

func init() {
	register.DoFn3x1[context.Context, fileio.FileMetadata, func([]byte, lastseenbeam.Event), error](&readFn{})
	register.Emitter2[[]byte, lastseenbeam.Event]()
}

// readFn turns a file into events by key, with the reader of the lastseen
// command. Beam sends its exported fields to the workers.
type readFn struct {
	Items, Times, By []string
	Flags            []string
	Settings         lastseenbeam.Settings

	options   reader.Options
	selection reader.Selection
}

func (f *readFn) Setup() error {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	f.options.AddFlags(flags)
	given := map[string]string{}
	for _, text := range f.Flags {
		// Only dates can take two values: an order, and excel.
		name, _, _ := strings.Cut(text, "=")
		if earlier, ok := given[name]; ok && earlier != text && name != "dates" {
			return fmt.Errorf("--read %s follows --read %s: give one of them", text, earlier)
		}
		given[name] = text
		if err := flags.Parse([]string{"--" + text}); err != nil {
			return fmt.Errorf("--read %s: %w", text, err)
		}
	}
	parsed, err := spec.Parse(sketch.KindWindow, f.Settings.Eps, f.Settings.Options)
	f.selection = reader.Selection{Items: f.Items, Times: slices.Compact(slices.Clone(f.Times)), By: f.By, Unit: parsed.Params.Unit}
	return err
}

func (f *readFn) ProcessElement(ctx context.Context, file fileio.FileMetadata, emit func([]byte, lastseenbeam.Event)) error {
	system, err := filesystem.New(ctx, file.Path)
	if err != nil {
		return err
	}
	defer system.Close()
	contents, err := system.OpenRead(ctx, file.Path)
	if err != nil {
		return err
	}
	defer contents.Close()

	options := f.options
	options.Stdin = contents
	report, err := reader.ReadEventsInOrder(ctx, []string{"-"}, &options, f.selection, func(b *reader.EventBatch) error {
		for row, item := range b.Hashes {
			// Beam keeps the key, so each is new.
			emit(b.AppendKey([]byte{}, row), lastseenbeam.Event{Item: item, At: b.Times[row]})
		}
		return nil
	})
	if err != nil {
		return fmt.Errorf("%s: %s", file.Path, strings.TrimLeft(strings.TrimPrefix(err.Error(), "standard input"), ":, "))
	}
	if report.Counters {
		return fmt.Errorf("%s: column %s has numbers too small to be dates: give their unit, as in --sketch_options unit=s", file.Path, f.Times[0])
	}
	for _, note := range report.Notes() {
		log.Warnf(ctx, "%s: %s", file.Path, note)
	}
	return nil
}
