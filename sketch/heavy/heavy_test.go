package heavy_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/heavy"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

type row struct {
	key      heavy.Key
	item, at int64
}

func text(key string) heavy.Key { return heavy.Key{Type: heavy.TextKey, Bytes: []byte(key)} }

func succeed(t rapid.TB, err error) {
	if err != nil {
		t.Helper()
		t.Fatal(err)
	}
}

func build(t rapid.TB, params sketch.Params, rows []row) *heavy.Sketch {
	s, err := heavy.New(params)
	succeed(t, err)
	for _, r := range rows {
		succeed(t, s.Add(r.key, sketch.HashInt(r.item), r.at))
	}
	return s
}

func TestAnyOrderSplitOrFoldGivesTheSameBytes(t *testing.T) {
	sketchtest.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		keys, ticks := rapid.SampledFrom([]int{1, 5, 2000}).Draw(t, "keys"), rapid.SampledFrom([]int64{1, 9, 5000}).Draw(t, "ticks")
		// Long keys make the sketch drop unused ones as it goes.
		padding := strings.Repeat("k", rapid.SampledFrom([]int{0, 0, 0, 0, 0, 3000}).Draw(t, "padding"))
		rows := make([]row, rapid.SampledFrom([]int{1, 30, 1500}).Draw(t, "rows"))
		for i := range rows {
			rows[i] = row{heavy.Key{Int: int64(random.IntN(keys))}, random.Int64N(100), int64(i) * ticks / 1500}
			if rows[i].key.Int%3 > 0 {
				rows[i].key = text(fmt.Sprint(rows[i].key.Int, padding))
			}
		}
		params := sketch.Params{
			Eps: 0.4, Exact: 8,
			Resolution: rapid.SampledFrom([]time.Duration{0, 10}).Draw(t, "resolution") * time.Microsecond,
			Horizon:    rapid.SampledFrom([]time.Duration{0, 3000}).Draw(t, "horizon") * time.Microsecond,
		}
		whole := build(t, params, rows)

		random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		cut := random.IntN(len(rows) + 1)
		stored, err := sketchcodec.Decode(sketchtest.Blob(t, build(t, params, rows[cut/2:])))
		succeed(t, err)
		merged := build(t, sketch.Params{Eps: 0.2}, rows[:cut])
		succeed(t, merged.Merge(stored))
		succeed(t, merged.Merge(merged))
		sketchtest.SameBytes(t, "a merge of overlapping parts", merged, whole)

		since := rows[0].at / 10 * 10
		fresh := build(t, params, slices.DeleteFunc(rows, func(r row) bool { return r.at < since }))
		fresh.Trim(since)
		whole.Trim(since)
		sketchtest.SameBytes(t, "trimming", whole, fresh)
	})
}

func TestKeysComeBackInAFixedOrder(t *testing.T) {
	float := func(x float64) heavy.Key { return heavy.Key{Type: heavy.FloatKey, Float: x} }
	want := []heavy.Key{
		float(-1e300), {Int: math.MinInt64}, float(-0.5), {}, {Int: 42}, float(42.5), {Int: math.MaxInt64 - 1}, {Int: math.MaxInt64}, float(0x1p63),
		text(""), text("42"), text("a"), text(strings.Repeat("é", 500)), {Type: heavy.BlobKey, Bytes: []byte("42")},
	}
	rows := []row{{key: float(42)}, {key: float(math.Copysign(0, -1))}}
	for _, key := range slices.Backward(want) {
		rows = append(rows, row{key: key})
	}
	s, err := sketchcodec.Decode(sketchtest.Blob(t, build(t, sketch.Params{}, rows)))
	succeed(t, err)
	hitters, err := s.(*heavy.Sketch).Top(100, sketch.AllTime)
	succeed(t, err)
	if len(hitters) != len(want) {
		t.Fatalf("%d keys, want %d", len(hitters), len(want))
	}
	for i, h := range hitters {
		if !reflect.DeepEqual(h, heavy.Hitter{Key: want[i], Estimate: sketch.Estimate{Count: 1, Lower: 1, Upper: 1}}) {
			t.Errorf("place %d: got %v, want %v", i, h, want[i])
		}
	}
}

func TestBadKeysAreRefused(t *testing.T) {
	s := build(t, sketch.Params{}, nil)
	for _, key := range []heavy.Key{{Type: 9}, {Type: heavy.FloatKey, Float: math.NaN()}, {Type: heavy.FloatKey, Float: math.Inf(-1)}} {
		if err := s.Add(key, sketch.HashInt(1), 0); err == nil {
			t.Errorf("%v: no error", key)
		}
	}
}

func TestALongKeyIsNotHeldForEachOfItsRows(t *testing.T) {
	s := build(t, sketch.Params{}, nil)
	keys := []heavy.Key{text(strings.Repeat("a", 4000)), text(strings.Repeat("b", 4000))}
	for i := range int64(9000) {
		succeed(t, s.Add(keys[i%3/2], sketch.HashInt(i), i))
	}
	succeed(t, s.Merge(s.Clone()))
	hitters, err := s.Top(5, sketch.AllTime)
	if err != nil || len(hitters) != 2 || hitters[0].Estimate.Count != 6000 || hitters[1].Estimate.Count != 3000 || s.Size() > 4<<20 {
		t.Errorf("%d keys in %d bytes, error %v", len(hitters), s.Size(), err)
	}
}

func TestMemoryDoesNotFollowTheKeys(t *testing.T) {
	s, peak := build(t, sketch.Params{}, nil), 0
	key := text(strings.Repeat("k", 36))
	for i := range int64(1_500_000) {
		key.Bytes = strconv.AppendInt(key.Bytes[:0], i, 10)[:36]
		succeed(t, s.Add(key, sketch.HashInt(i), i))
		peak = max(peak, s.Size())
	}
	if peak > 32<<20 {
		t.Errorf("%d bytes", peak)
	}
	if allocations := testing.AllocsPerRun(1000, func() { _ = s.Add(key, sketch.HashInt(1), 2_000_000) }); allocations != 0 {
		t.Errorf("an add allocates %v times", allocations)
	}
}
