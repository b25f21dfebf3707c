package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/parquet-go/parquet-go"

	"github.com/lastseen-sql/lastseen/internal/reader"
)

func init() {
	register.DoFn3x1[context.Context, []byte, func(*[]byte, *[]byte) bool, error](&writeFn{})
	register.Iter2[[]byte, []byte]()
}

const (
	sketchColumn = "sketch"
	// rowGroupBytes bounds what the writer holds in memory.
	rowGroupBytes = 64 << 20
)

// writeFn writes the key's columns as text, and the sketch as a blob.
type writeFn struct {
	Path string
	By   []string
}

func (f *writeFn) ProcessElement(ctx context.Context, _ []byte, next func(key, blob *[]byte) bool) error {
	system, err := filesystem.New(ctx, f.Path)
	if err != nil {
		return err
	}
	defer system.Close()
	file, err := system.OpenWrite(ctx, f.Path)
	if err != nil {
		return err
	}
	return errors.Join(f.write(file, next), file.Close())
}

func (f *writeFn) write(file io.Writer, next func(key, blob *[]byte) bool) error {
	columns := parquet.Group{sketchColumn: parquet.Leaf(parquet.ByteArrayType)}
	for _, name := range f.By {
		columns[name] = parquet.Optional(parquet.String())
	}
	// Statistics would repeat whole blobs as each page's least and greatest value.
	out := parquet.NewGenericWriter[map[string]any](file, parquet.NewSchema("sketches", columns),
		parquet.SkipPageBounds(sketchColumn), parquet.SkipPageStatistics(sketchColumn))

	var key, blob []byte
	for held := 0; next(&key, &blob); {
		row := map[string]any{sketchColumn: blob}
		for i, value := range reader.GroupValues(string(key)) {
			if value != "" {
				row[f.By[i]] = value
			}
		}
		if _, err := out.Write([]map[string]any{row}); err != nil {
			return err
		}
		if held += len(key) + len(blob); held > rowGroupBytes {
			if err := out.Flush(); err != nil {
				return err
			}
			held = 0
		}
	}
	return out.Close()
}

// publish runs the job, and only if it succeeds moves the draft that it wrote to
// the output. A worker cannot do that: after a bundle fails, Prism may still run
// the later steps on what is left.
func publish(ctx context.Context, draft, output string, run func() error) error {
	system, err := filesystem.New(ctx, output)
	if err != nil {
		return err
	}
	defer system.Close()
	if err := run(); err != nil {
		if remover, ok := system.(filesystem.Remover); ok {
			_ = remover.Remove(ctx, draft) // most failures leave none
		}
		return err
	}
	if err := filesystem.Rename(ctx, system, draft, output); err != nil {
		return fmt.Errorf("the sketches are in %s, but cannot be moved to %s: %w", draft, output, err)
	}
	return nil
}
