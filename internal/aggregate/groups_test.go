package aggregate

import (
	"bytes"
	"hash/maphash"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"sync"
	"testing"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

func emptySketch(t *testing.T) sketch.Window {
	empty, err := pcsa.New(sketch.Params{Eps: 0.1})
	if err != nil {
		t.Fatal(err)
	}
	return empty
}

// The model is a plain map, filled by one goroutine with no budget.
func TestAnyBudgetGivesTheBytesOfAPlainMap(t *testing.T) {
	const writers, rowsEach = 3, 15_000
	rowsOf := func(writer uint64, add func(key string, r Row)) {
		random := rand.New(rand.NewPCG(1, writer))
		for range rowsEach {
			// A few large groups and many small ones, the empty key among them.
			key := strconv.Itoa(random.IntN(1 << random.IntN(12)))[1:]
			add(key, Row{Item: sketch.HashInt(random.Int64N(20_000)), At: random.Int64N(1000)})
		}
	}
	model := map[string]sketch.Window{}
	for writer := range uint64(writers) {
		rowsOf(writer, func(key string, r Row) {
			if model[key] == nil {
				model[key] = emptySketch(t)
			}
			model[key].Add(r.Item, r.At)
		})
	}
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	t.Setenv("TMP", temporary)

	for budget, flushes := range map[int64]bool{1: true, 100 << 10: true, 1 << 30: false} {
		table := New(emptySketch(t), budget)
		var running sync.WaitGroup
		for writer := range uint64(writers) {
			running.Go(func() {
				w := table.NewWriter()
				rowsOf(writer, func(key string, r Row) { check(t, w.Add([]byte(key), r)) })
				check(t, w.Flush())
			})
		}
		running.Wait()
		held := 0
		for i := range table.shards {
			for _, g := range table.shards[i].groups {
				held += g.window.Size()
			}
		}
		if int64(held) > budget || (table.Flushes() > 0) != flushes {
			t.Errorf("budget %d: holds %d bytes after %d flushes", budget, held, table.Flushes())
		}

		cursor, err := table.Finish(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		for _, wantKey := range slices.Sorted(maps.Keys(model)) {
			want, _ := sketchcodec.Encode(model[wantKey])
			key, blob, err := cursor.Next()
			if err != nil || string(key) != wantKey || !bytes.Equal(blob, want) {
				t.Fatalf("budget %d: group %q differs from %q: %v", budget, key, wantKey, err)
			}
		}
		check(t, table.Close())
		left, _ := os.ReadDir(temporary)
		if cursor.More() || len(left) > 0 {
			t.Errorf("budget %d: more groups: %v; files left: %v", budget, cursor.More(), left)
		}
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Error(err)
	}
}

// Other writers go on adding until they hear of the failure.
func TestAFailedFlushLeavesTheTableUsable(t *testing.T) {
	table := New(emptySketch(t), 1<<30)
	w := table.NewWriter()
	for range 2 {
		check(t, w.Add([]byte("key"), Row{}))
		check(t, w.Flush())
		full := &table.shards[maphash.String(table.seed, "key")%shardCount]
		reader, writer := io.Pipe()
		reader.Close()
		if full.drain(writer) == nil {
			t.Error("no error from a run that cannot be written")
		}
	}
}
