package pcsa_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

const dayLength = 24 * 3600 * 1_000_000

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func stored(s sketch.Sketch) sketch.Window {
	return must(sketchcodec.Decode(must(sketchcodec.Encode(s)))).(sketch.Window)
}

// A decoded sketch of one tick is a bitmap, and one built from rows never is. Whatever
// is done to both, they must stay equal.
func TestStoredDaysBehaveAsTheirRowsDo(t *testing.T) {
	sketchtest.Check(t, func(t *rapid.T) {
		params := sketch.Params{
			Eps:        rapid.SampledFrom([]float64{0.05, 0.1, 0.2}).Draw(t, "eps"),
			Exact:      rapid.SampledFrom([]int{sketch.ExactNone, 20}).Draw(t, "exact"),
			Resolution: rapid.SampledFrom([]time.Duration{0, 24 * time.Hour, 48 * time.Hour}).Draw(t, "resolution"),
			Horizon:    rapid.SampledFrom([]time.Duration{0, 0, 96 * time.Hour}).Draw(t, "horizon"),
		}
		var merged, direct sketch.Window = must(pcsa.New(params)), must(pcsa.New(params))
		days := rapid.SampledFrom([]int64{0, 3, 200}).Draw(t, "days")
		for range rapid.SampledFrom([]int{1, 2, 3, 5, 8, 8, 12, 140}).Draw(t, "steps") {
			at, first := rapid.Int64Range(-days, days).Draw(t, "day")*dayLength, rapid.Int64Range(0, 3).Draw(t, "first")*500
			switch rapid.IntRange(0, 30).Draw(t, "action") {
			case 28:
				merged.Trim(at)
				direct.Trim(at)
			case 29:
				merged.Add(sketch.HashInt(-first), at+first)
				direct.Add(sketch.HashInt(-first), at+first)
			case 30:
				merged = stored(merged)
			default:
				day := must(pcsa.New(params))
				for item := range rapid.SampledFrom([]int64{300, 2000, 2000, 900, 5}).Draw(t, "items") {
					day.Add(sketch.HashInt(first+item), at)
					direct.Add(sketch.HashInt(first+item), at)
				}
				if err := merged.Merge(stored(day)); err != nil {
					t.Fatal(err)
				}
			}
			expectSame(t, merged.Clone().(sketch.Window), direct, at)
		}
	})
}

func expectSame(t *rapid.T, got, want sketch.Window, since int64) {
	if !bytes.Equal(must(sketchcodec.Encode(got.Clone())), must(sketchcodec.Encode(want))) {
		t.Fatal("the blobs differ")
	}
	gotCount, gotErr := got.Count(since)
	wantCount, wantErr := want.Count(since)
	gotOldest, _, _ := got.Span()
	wantOldest, _, _ := want.Span()
	if gotCount != wantCount || (gotErr == nil) != (wantErr == nil) || gotOldest != wantOldest {
		t.Fatalf("got %v (%v) from %d, want %v (%v) from %d", gotCount, gotErr, gotOldest, wantCount, wantErr, wantOldest)
	}
}

func TestLongBatchesGiveTheBytesOfSingleRows(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, timeOf := range map[string]func(row int64) int64{
		"rising":   func(row int64) int64 { return row / 3 },
		"falling":  func(row int64) int64 { return -row },
		"shuffled": func(int64) int64 { return random.Int64N(1e9) },
		"extreme":  func(row int64) int64 { return []int64{math.MinInt64, row, row, math.MaxInt64}[random.IntN(1000)/333] },
	} {
		single, batched := must(pcsa.New(sketch.Params{})), must(pcsa.New(sketch.Params{}))
		for row := int64(0); row < 200_000; {
			items := make([]int64, random.IntN(30_000))
			times := make([]int64, len(items))
			for i := range items {
				items[i], times[i] = random.Int64N(100_000), timeOf(row)
				single.Add(sketch.HashInt(items[i]), times[i])
				row++
			}
			if err := batched.AddInts(items, times); err != nil {
				t.Fatal(err)
			}
			if !bytes.Equal(must(sketchcodec.Encode(batched)), must(sketchcodec.Encode(single))) {
				t.Fatalf("with %s times the blobs differ after %d rows", name, row)
			}
		}
	}
}
