package lastseenbeam

import (
	"context"
	"encoding/csv"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"

	"github.com/lastseen-sql/lastseen/engines/beam/internal/prismtest"
	"github.com/lastseen-sql/lastseen/engines/beam/internal/samples"
	"github.com/lastseen-sql/lastseen/sketch"
)

func TestMain(m *testing.M) {
	beam.RegisterCoder(reflect.TypeFor[*partial](), encodePartial, decodeCounting)
	register.Function2x1(readEvents)
	register.Function2x1(readUpdates)
	register.DoFn2x0[string, []byte](&collectFn{})
	register.Function1x2(withoutKey)
	flag.Parse()
	beam.Init()
	quiet()
	os.Exit(prismtest.Main(m))
}

func quiet() { slog.SetDefault(slog.New(slog.NewTextHandler(io.Discard, nil))) }

// Prism's workers run in this process, so tests can watch them through variables.
var (
	shuffledBlobs, shuffledBytes atomic.Int64

	collecting sync.Mutex
	collected  map[string][]string
)

func decodeCounting(blob []byte) (*partial, error) {
	shuffledBlobs.Add(1)
	shuffledBytes.Add(int64(len(blob)))
	return decodePartial(blob)
}

type collectFn struct{ Name string }

func (f *collectFn) ProcessElement(key string, blob []byte) {
	collecting.Lock()
	defer collecting.Unlock()
	collected[f.Name] = append(collected[f.Name], fmt.Sprintf("%s %X", key, blob))
}

func withoutKey(blob []byte) (string, []byte) { return "all", blob }

// trial is a pipeline, and what its outputs must be as lines of key and hex.
type trial struct {
	testing.TB
	pipeline *beam.Pipeline
	s        beam.Scope
	want     map[string][]string
}

func newTrial(tb testing.TB) *trial {
	prismtest.Need(tb)
	pipeline, s := beam.NewPipelineWithRoot()
	return &trial{tb, pipeline, s, map[string][]string{}}
}

func (tr *trial) must(output beam.PCollection, err error) beam.PCollection {
	tr.Helper()
	if err != nil {
		tr.Fatal(err)
	}
	return output
}

func (tr *trial) expect(name string, output beam.PCollection, want []string) {
	if output.Type().Type() == reflect.TypeFor[[]byte]() {
		output = beam.ParDo(tr.s, withoutKey, output)
	}
	beam.ParDo0(tr.s, &collectFn{name}, output)
	tr.want[name] = want
}

func (tr *trial) execute() error {
	collected = map[string][]string{}
	shuffledBlobs.Store(0)
	shuffledBytes.Store(0)
	ctx, cancel := context.WithTimeout(tr.Context(), 5*time.Minute)
	defer cancel()
	_, err := prism.Execute(ctx, tr.pipeline)
	return err
}

func (tr *trial) run() {
	tr.Helper()
	if err := tr.execute(); err != nil {
		tr.Fatal(err)
	}
	for name, want := range tr.want {
		if got := collected[name]; !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
			tr.Errorf("%s: its %d sketches are not the %d that SQLite gives", name, len(got), len(want))
		}
	}
}

// eachRow reads a shard of key, item and a third column, without rows that have a gap.
func eachRow(path string, use func(key string, item sketch.Hash, third string) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	for i := 1; err == nil && i < len(rows); i++ {
		if row := rows[i]; row[1] != "" && row[2] != "" {
			err = use(row[0], sketch.HashString(row[1]), row[2])
		}
	}
	return err
}

func readEvents(path string, emit func(string, Event)) error {
	return eachRow(path, func(key string, item sketch.Hash, text string) error {
		at, err := time.Parse("2006-01-02T15:04:05", text)
		emit(key, Event{Item: item, At: at.UnixMicro()})
		return err
	})
}

func readUpdates(path string, emit func(string, Update)) error {
	return eachRow(path, func(key string, item sketch.Hash, text string) error {
		delta, err := strconv.ParseInt(text, 10, 64)
		emit(key, Update{Item: item, Delta: delta})
		return err
	})
}

// inSQLite returns the lines for a call: over all rows, and by key.
func inSQLite(t *testing.T, sample samples.Sample, key, call string) (all, byKey []string) {
	return sample.Lines(t, "SELECT 'all ' || hex("+call+") FROM sample"),
		sample.Lines(t, "SELECT ifnull("+key+", '') || ' ' || hex("+call+") FROM sample GROUP BY "+key)
}

// expectFromSites has each shard build its own sketches, as separate sites or
// separate jobs would, and merges those.
func (tr *trial) expectFromSites(shards []string, read any, build func(rows beam.PCollection) (beam.PCollection, error), all, byKey []string) {
	var sites []beam.PCollection
	for _, shard := range shards {
		sites = append(sites, tr.must(build(beam.ParDo(tr.s, read, beam.Create(tr.s, shard)))))
	}
	sketches := beam.Flatten(tr.s, sites...)
	tr.expect("MergePerKey", tr.must(MergePerKey(tr.s, sketches)), byKey)
	tr.expect("Merge", tr.must(Merge(tr.s, beam.DropKey(tr.s, sketches))), all)
}

func TestFlightsGiveTheBytesOfSQLite(t *testing.T) {
	prismtest.Need(t)
	flights := samples.Load(t, "nycflights13.csv.gz", "carrier", "tailnum", "dep_local")
	all, byKey := inSQLite(t, flights, "carrier", "distinct_window(tailnum, dep_local)")

	for name, shards := range map[string][]string{
		"each shard once": flights.Shards,
		"one shard twice": append(slices.Clone(flights.Shards), flights.Shards[5]),
	} {
		t.Run(name, func(t *testing.T) {
			tr := newTrial(t)
			events := beam.ParDo(tr.s, readEvents, beam.Reshuffle(tr.s, beam.CreateList(tr.s, shards)))
			tr.expect("WindowPerKey", tr.must(WindowPerKey(tr.s, events, Settings{})), byKey)
			tr.expect("Window", tr.must(Window(tr.s, beam.DropKey(tr.s, events), Settings{})), all)
			tr.run()
			// A bundle has one file at least, and sends one blob for each key.
			if blobs, keys := int(shuffledBlobs.Load()), len(byKey)+len(all); blobs < keys || blobs > keys*len(shards) {
				t.Errorf("%d blobs were shuffled for %d keys, so the workers did not combine first", blobs, keys)
			}

			tr = newTrial(t)
			tr.expectFromSites(shards, readEvents, func(events beam.PCollection) (beam.PCollection, error) {
				return WindowPerKey(tr.s, events, Settings{})
			}, all, byKey)
			tr.run()
		})
	}

	t.Run("settings reach the workers", func(t *testing.T) {
		settings := Settings{Eps: 0.1, Options: "method=kskb, resolution=1h, horizon=90d"}
		_, want := inSQLite(t, flights, "carrier", "distinct_window(tailnum, dep_local, 0.1, '"+settings.Options+"')")
		tr := newTrial(t)
		events := beam.ParDo(tr.s, readEvents, beam.CreateList(tr.s, flights.Shards))
		tr.expect("WindowPerKey", tr.must(WindowPerKey(tr.s, events, settings)), want)
		tr.run()
	})
}

// Dealing the history out leaves shards that delete files they never added.
func TestFileChangesGiveTheBytesOfSQLite(t *testing.T) {
	tr := newTrial(t)
	changes := samples.Load(t, "tldr-file-changes.csv.gz", "top_dir", "path", "sign")
	all, byKey := inSQLite(t, changes, "top_dir", "distinct_updates(path, sign, 0.05)")
	settings := Settings{Eps: 0.05}

	updates := beam.ParDo(tr.s, readUpdates, beam.Reshuffle(tr.s, beam.CreateList(tr.s, changes.Shards)))
	tr.expect("UpdatesPerKey", tr.must(UpdatesPerKey(tr.s, updates, settings)), byKey)
	tr.expect("Updates", tr.must(Updates(tr.s, beam.DropKey(tr.s, updates), settings)), all)
	tr.expectFromSites(changes.Shards, readUpdates, func(updates beam.PCollection) (beam.PCollection, error) {
		return UpdatesPerKey(tr.s, updates, settings)
	}, all, byKey)
	tr.run()
}

func TestMergeSkipsNull(t *testing.T) {
	tr, blob := newTrial(t), oneItem(t, "")
	tr.expect("some", tr.must(Merge(tr.s, beam.Create(tr.s, []byte{}, blob, []byte{}))), []string{fmt.Sprintf("all %X", blob)})
	tr.expect("only", tr.must(Merge(tr.s, beam.Create(tr.s, []byte{}))), []string{"all "})
	tr.expect("no rows", tr.must(Merge(tr.s, beam.CreateList(tr.s, [][]byte{}))), nil)
	tr.run()
}

func TestBadBlobsFailTheJob(t *testing.T) {
	blob := oneItem(t, "")
	for want, bad := range map[string][]byte{
		"not a sketch": []byte("visitor"),
		"damaged":      blob[:len(blob)-1],
		"do not match": oneItem(t, "method=kskb"),
	} {
		tr := newTrial(t)
		tr.must(Merge(tr.s, beam.Create(tr.s, blob, bad)))
		if err := tr.execute(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
