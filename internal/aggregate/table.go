// Package aggregate builds one window sketch for each key within a memory budget.
//
// Writers share one table, cut into shards by the key's hash, so memory does
// not grow with their number. Over the budget, the largest shard is sorted,
// encoded and appended to a temporary file as a run. At the end the runs are
// merged in key order. Sketches merge without loss, so the bytes do not depend
// on when a group was flushed.
package aggregate

import (
	"bytes"
	"context"
	"hash/maphash"
	"io"
	"maps"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

const (
	shardCount = 16
	// batchRows is how many rows a writer collects for a shard before it takes the lock.
	batchRows = 512
	// groupOverhead covers a group's slot in the map, its struct and the allocator's rounding.
	groupOverhead = 128
)

// Table is safe for concurrent use through one Writer for each goroutine. Its
// owner calls Close.
type Table struct {
	empty  sketch.Window
	budget int64
	seed   maphash.Seed
	shards [shardCount]shard
	spill  spillFile
}

type shard struct {
	mu     sync.Mutex
	groups map[string]*group
	// recent spares most rows a second hashing of their key, in the map.
	recent [1 << 8]*group
	size   atomic.Int64 // written under mu, read without it
}

type group struct {
	key    string
	window sketch.Window
	size   int  // as last measured
	grown  bool // since then
}

// New returns a table whose sketches start as clones of empty.
func New(empty sketch.Window, budget int64) *Table {
	t := &Table{empty: empty, budget: budget, seed: maphash.MakeSeed()}
	for i := range t.shards {
		t.shards[i].groups = map[string]*group{}
	}
	return t
}

// Close removes the temporary file.
func (t *Table) Close() error { return t.spill.close() }

// Flushes says how many runs went to the temporary file.
func (t *Table) Flushes() int { return len(t.spill.runs) }

// Writer adds rows to a table. It is not safe for concurrent use.
type Writer struct {
	table   *Table
	batches [shardCount]batch
}

type batch struct {
	keys []byte
	rows []row
}

// Row is an item and its time.
type Row struct {
	Item sketch.Hash
	At   int64
	// IsCounter says that the time was a number too small to be a date, which its sketch records.
	IsCounter bool
}

type row struct {
	item      sketch.Hash
	at        int64
	keySize   uint32
	slot      uint8 // in shard.recent
	isCounter bool
}

// NewWriter returns a writer, whose rows are all in the table after its Flush.
func (t *Table) NewWriter() *Writer { return &Writer{table: t} }

// Add records one row. It does not keep key.
func (w *Writer) Add(key []byte, r Row) error {
	var hash uint64
	if len(key) > 0 {
		hash = maphash.Bytes(w.table.seed, key)
	}
	i := hash % shardCount
	b := &w.batches[i]
	b.keys = append(b.keys, key...)
	b.rows = append(b.rows, row{r.Item, r.At, uint32(len(key)), uint8(hash / shardCount), r.IsCounter})
	if len(b.rows) < batchRows {
		return nil
	}
	return w.table.apply(&w.table.shards[i], b)
}

// Flush hands the rows that the writer still holds to the table.
func (w *Writer) Flush() error {
	for i := range w.batches {
		if err := w.table.apply(&w.table.shards[i], &w.batches[i]); err != nil {
			return err
		}
	}
	return nil
}

func (t *Table) apply(s *shard, b *batch) error {
	s.add(b, t.empty)
	b.keys, b.rows = b.keys[:0], b.rows[:0]
	for {
		largest, total := s, int64(0)
		for i := range t.shards {
			size := t.shards[i].size.Load()
			total += size
			if size > largest.size.Load() {
				largest = &t.shards[i]
			}
		}
		if total <= t.budget {
			return nil
		}
		if err := t.flush(largest); err != nil {
			return err
		}
	}
}

func (s *shard) add(b *batch, empty sketch.Window) {
	s.mu.Lock()
	defer s.mu.Unlock()
	grown, keys := make([]*group, 0, batchRows), b.keys
	for i := range b.rows {
		r := &b.rows[i]
		key := keys[:r.keySize]
		keys = keys[r.keySize:]
		g := s.recent[r.slot]
		if g == nil || g.key != string(key) {
			g = s.find(key, empty)
			s.recent[r.slot] = g
		}
		g.window.Add(r.item, r.at)
		if r.isCounter {
			g.window.SetUnit(sketch.UnitCounter)
		}
		if !g.grown {
			g.grown, grown = true, append(grown, g)
		}
	}
	var growth int64
	for _, g := range grown {
		size := len(g.key) + groupOverhead + g.window.Size()
		growth += int64(size - g.size)
		g.size, g.grown = size, false
	}
	s.size.Add(growth)
}

func (s *shard) find(key []byte, empty sketch.Window) *group {
	g := s.groups[string(key)]
	if g == nil {
		g = &group{key: string(key), window: empty.Clone().(sketch.Window)}
		s.groups[g.key] = g
	}
	return g
}

func (t *Table) flush(s *shard) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.groups) == 0 {
		return nil // another writer came first
	}
	return t.spill.addRun(s.drain)
}

// drain empties the shard into a run.
func (s *shard) drain(w io.Writer) error {
	var record []byte
	for _, key := range slices.Sorted(maps.Keys(s.groups)) {
		blob, err := sketchcodec.Encode(s.groups[key].window)
		if err != nil {
			return err
		}
		record = appendRecord(record[:0], key, blob)
		if _, err := w.Write(record); err != nil {
			return err
		}
	}
	s.groups = map[string]*group{}
	clear(s.recent[:])
	s.size.Store(0)
	return nil
}

// Finish encodes what is still in memory and returns all groups. Every writer
// must have been flushed, and none may be used again.
func (t *Table) Finish(ctx context.Context) (*Cursor, error) {
	var encoders errgroup.Group
	encoders.SetLimit(runtime.GOMAXPROCS(0))
	runs := make([]io.Reader, shardCount)
	for i := range t.shards {
		run := new(bytes.Buffer)
		runs[i] = run
		encoders.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return t.shards[i].drain(run)
		})
	}
	if err := encoders.Wait(); err != nil {
		return nil, err
	}
	return newCursor(append(runs, t.spill.runs...))
}

// Each is Finish for a caller that wants sketches, in any order, and not blobs.
func (t *Table) Each(ctx context.Context, use func(key string, window sketch.Window) error) error {
	if t.Flushes() > 0 {
		return t.eachMerged(ctx, use)
	}
	for i := range t.shards {
		for key, g := range t.shards[i].groups {
			if g.window.Size() > sketch.MaxSize {
				return sketch.ErrTooLarge
			}
			if err := use(key, g.window); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

func (t *Table) eachMerged(ctx context.Context, use func(key string, window sketch.Window) error) error {
	cursor, err := t.Finish(ctx)
	if err != nil {
		return err
	}
	for cursor.More() && ctx.Err() == nil {
		key, blob, err := cursor.Next()
		if err != nil {
			return err
		}
		decoded, err := sketchcodec.Decode(blob)
		if err != nil {
			return err
		}
		if err := use(string(key), decoded.(sketch.Window)); err != nil {
			return err
		}
	}
	return ctx.Err()
}
