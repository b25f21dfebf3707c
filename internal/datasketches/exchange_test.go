package datasketches_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/apache/datasketches-go/hll"
	"github.com/apache/datasketches-go/theta"

	"github.com/lastseen-sql/lastseen/internal/datasketches"
	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/kskb"
	"github.com/lastseen-sql/lastseen/sketch/set"
	"github.com/lastseen-sql/lastseen/sqlfuncs"
)

const seed = 9001

// must passes on a result that the test cannot do without.
func must[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

func call(name string, args ...sqlfuncs.Value) sqlfuncs.Value {
	return must(sqlfuncs.Lookup(name).Call(nil, args))
}

// Even items are integers and odd ones are strings, on both sides.
func spelled(item int64) []byte { return fmt.Appendf(nil, "visitor-é%d", item) }

// ours has each item from first up to end, seen at the time of its own number.
func ours(options string, first, end int64) sqlfuncs.Value {
	window := sqlfuncs.Lookup("distinct_window").NewAggregate(nil)
	for item := first; item < end; item++ {
		args := []sqlfuncs.Value{sqlfuncs.Int(item), sqlfuncs.Int(item), sqlfuncs.Null(), sqlfuncs.Text(options)}
		if item%2 != 0 {
			args[0] = sqlfuncs.Text(spelled(item))
		}
		must(0, window.Step(args))
	}
	return must(window.Result())
}

func feed(first, end int64, integer func(int64) error, text func([]byte) error) {
	// Their Theta sketch returns an error for each item that it does not keep.
	for item := first; item < end; item++ {
		if item%2 == 0 {
			_ = integer(item)
		} else {
			_ = text(spelled(item))
		}
	}
}

func theirHLL(logK int, first, end int64) hll.HllSketch {
	s := must(hll.NewHllSketch(logK, hll.TgtHllTypeHll8))
	feed(first, end, s.UpdateInt64, s.UpdateSlice)
	return s
}

func theirTheta(first, end int64, options ...theta.UpdateSketchOptionFunc) *theta.QuickSelectUpdateSketch {
	s := must(theta.NewQuickSelectUpdateSketch(options...))
	feed(first, end, s.UpdateInt64, s.UpdateBytes)
	return s
}

func serialize(s *theta.CompactSketch, compressed bool) []byte {
	var data bytes.Buffer
	encoder := theta.NewEncoder(&data, compressed)
	must(0, encoder.Encode(s))
	return data.Bytes()
}

func checkNear(t *testing.T, what string, got float64, want int64, tolerance float64) {
	t.Helper()
	if math.Abs(got-float64(want)) > tolerance*float64(want) {
		t.Errorf("%s: got %.1f, want %d", what, got, want)
	}
}

func TestHLLHasTheirRegisters(t *testing.T) {
	const end, preamble = 100_000, 40
	for options, logK := range map[string]int{"": 12, "confidence=0.5, resolution=10": 9} {
		s := ours(options, 0, end)
		for _, since := range []int64{0, 60_000, 99_000} {
			got := call("distinct_to_hll", s, sqlfuncs.Int(since)).Bytes()
			want := must(theirHLL(logK, since, end).ToCompactSlice())
			// From the two sums on; before them is a running estimate that only they have.
			if len(got) != preamble+1<<logK || !bytes.Equal(got[16:], want[16:]) || !bytes.Equal(got[:4], want[:4]) || got[7] != want[7] {
				t.Errorf("%q since %d:\n got %.50x\nwant %.50x", options, since, got, want)
			}
		}
	}
}

func TestTheyReadAndUniteOurHLL(t *testing.T) {
	for _, n := range []int64{0, 2, 200, 3000, 80_000} {
		exported := must(hll.NewHllSketchFromSlice(call("distinct_to_hll", ours("", -10, n), sqlfuncs.Int(0)).Bytes(), true))
		checkNear(t, "their estimate", must(exported.GetEstimate()), n, 0.05)
		if exported.IsEmpty() != (n == 0) {
			t.Errorf("%d items: empty is %v", n, exported.IsEmpty())
		}
		union := must(hll.NewUnion(12))
		must(0, union.UpdateSketch(exported))
		must(0, union.UpdateSketch(theirHLL(12, n/2, n+n/2)))
		// Their union's own GetEstimate is stale after a merge of registers.
		checkNear(t, "their union", must(must(union.GetResult(hll.TgtHllTypeHll8)).GetEstimate()), n+n/2, 0.05)
	}
}

func TestTheyReadAndUniteOurTheta(t *testing.T) {
	for _, method := range []string{"method=kskb", "method=exact"} {
		for _, n := range []int64{0, 1, 2, 2000, 60_000} {
			s := ours(method, -500, n)
			data := call("distinct_to_theta", s, sqlfuncs.Int(0)).Bytes()
			exported, tolerance := must(theta.Decode(data, seed)), 0.05
			if got, want := math.Round(exported.Estimate()), call("distinct_count", s, sqlfuncs.Int(0)).Int(); int64(got) != want {
				t.Errorf("%s, %d items: they count %v and we count %d", method, n, got, want)
			}
			if n <= 2000 {
				tolerance = 0
				if want := serialize(theirTheta(0, n).CompactOrdered(), false); !bytes.Equal(data, want) {
					t.Errorf("%s, %d items:\n got %.40x\nwant %.40x", method, n, data, want)
				}
			}
			union := must(theta.NewUnion())
			must(0, union.Update(exported))
			must(0, union.Update(theirTheta(n/2, n+n/2)))
			checkNear(t, "their union", must(union.OrderedResult()).Estimate(), n+n/2, tolerance)
		}
	}
	both := call("distinct_intersect", ours("method=kskb", 0, 40_000), ours("method=kskb", 20_000, 60_000))
	checkNear(t, "an intersection", must(theta.Decode(call("distinct_to_theta", both).Bytes(), seed)).Estimate(), 20_000, 0.05)
}

func TestWeReadAndUniteTheirTheta(t *testing.T) {
	for _, n := range []int64{0, 1, 2, 2000, 60_000} {
		built, tolerance := theirTheta(0, n), 0.05
		if n <= 2000 {
			tolerance = 0
		}
		own := ours("method=kskb", n/2, n+n/2)
		for _, data := range [][]byte{serialize(built.Compact(false), false), serialize(built.CompactOrdered(), true)} {
			imported := call("distinct_from_theta", sqlfuncs.Blob(data), sqlfuncs.Int(-1))
			if got, want := call("distinct_to_theta", imported).Bytes(), serialize(built.CompactOrdered(), false); !bytes.Equal(got, want) {
				t.Errorf("%d items come back as\n%.40x, want\n%.40x", n, got, want)
			}
			united := call("distinct_union", imported, own)
			checkNear(t, "our union", float64(call("distinct_count", united).Int()), n+n/2, tolerance)
			if got, want := call("distinct_count", united, sqlfuncs.Int(0)).Int(), call("distinct_count", own).Int(); got != want {
				t.Errorf("the window after the import counts %d, want %d", got, want)
			}
		}
	}
}

func TestALargeThetaKeepsEveryHash(t *testing.T) {
	data := serialize(theirTheta(0, 50_000, theta.WithUpdateSketchLgK(16)).CompactOrdered(), false)
	if e := must(must(datasketches.FromTheta(data, 0)).Count(0)); e != (sketch.Estimate{Count: 50_000, Lower: 50_000, Upper: 50_000}) {
		t.Errorf("got %v", e)
	}
}

// Imports of different thresholds and times, among rows of our own.
func TestImportsMergeInAnyOrder(t *testing.T) {
	var parts []sketch.Sketch
	for i, p := range []float32{1, 0.001, 0.5, 0.02, 0.2, 1, 0.02} {
		day := int64(i)
		data := serialize(theirTheta(day*300, day*300+500, theta.WithUpdateSketchP(p)).CompactOrdered(), true)
		parts = append(parts, must(datasketches.FromTheta(data, day*5%7)))
	}
	merge := func() sketch.Window {
		s := must(kskb.New(sketch.Params{Eps: 0.2, Exact: 10}))
		for _, part := range parts {
			must(0, s.Merge(part))
		}
		return s
	}
	want := merge()
	slices.Reverse(parts)
	sketchtest.SameBytes(t, "the other order", merge(), want)

	var previous sketch.Estimate
	for since := int64(6); since >= 0; since-- {
		items := map[int64]bool{}
		for day := range int64(7) {
			for item := day * 300; item < day*300+500 && day*5%7 >= since; item++ {
				items[item] = true
			}
		}
		e := must(want.Count(since))
		if truth := int64(len(items)); e.Count < previous.Count || truth < e.Lower || truth > e.Upper {
			t.Errorf("since %d: got %v after %v, for %d items", since, e, previous, truth)
		}
		previous = e
	}
}

func TestFilesOfTheJavaAndCppLibraries(t *testing.T) {
	files := must(filepath.Glob(filepath.Join(testenv.Data(t, "theta"), "*.sk")))
	if len(files) < 21 {
		t.Fatalf("only %d files", len(files))
	}
	for _, file := range files {
		name, data := filepath.Base(file), must(os.ReadFile(file))
		var want int64
		if match := regexp.MustCompile(`_n(\d+)_`).FindStringSubmatch(name); match != nil {
			want = must(strconv.ParseInt(match[1], 10, 64))
		} else if strings.Contains(name, "estimation") {
			want = 8192
		}
		s := call("distinct_from_theta", sqlfuncs.Blob(data), sqlfuncs.Text("2026-03-01"))
		count, lower, upper := call("distinct_count", s).Int(), call("distinct_lower", s).Int(), call("distinct_upper", s).Int()
		theirs := must(theta.Decode(data, seed))
		if count != int64(math.Round(theirs.Estimate())) || want < lower || want > upper || (lower == upper) == theirs.IsEstimationMode() {
			t.Errorf("%s: %d in [%d, %d], want %d, and they say %.1f", name, count, lower, upper, want, theirs.Estimate())
		}
		if want == 0 || want > 100_000 {
			continue
		}
		own := must(kskb.New(sketch.Params{}))
		for item := range want {
			own.Add(sketch.HashInt(item), 0)
		}
		if extra, _, _ := must(set.Except(must(datasketches.FromTheta(data, 0)), own)).ThetaSample(); len(extra) > 0 {
			t.Errorf("%s: %d hashes are not those of our integers", name, len(extra))
		}
	}
}

func TestBadThetaIsRefused(t *testing.T) {
	good := serialize(theirTheta(0, 5000, theta.WithUpdateSketchLgK(5)).CompactOrdered(), false)
	changed := func(at int, with ...byte) []byte {
		data := slices.Clone(good)
		copy(data[at:], with)
		return data
	}
	otherSeed := theirTheta(0, 100, theta.WithUpdateSketchSeed(7)).CompactOrdered()
	for _, c := range []struct {
		data []byte
		want string
	}{
		{serialize(otherSeed, false), "another seed"},
		{serialize(otherSeed, true), "another seed"},
		{nil, "not a compact Theta sketch"},
		{must(theirHLL(12, 0, 10).ToCompactSlice()), "not a compact Theta sketch"},
		{changed(2, 2), "update sketch"},
		{changed(1, 5), "serial version 5"},
		{changed(0, 9), "preamble"},
		{changed(8, 0xff, 0xff, 0xff, 0xff), "truncated"},
		{changed(8, 1), "bytes follow"},
		{changed(23, 0x80), "theta"},
		{changed(31, 0x7f), "out of range"},
		{changed(24, good[32:40]...), "repeated"},
	} {
		if _, err := datasketches.FromTheta(c.data, 0); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.30x: got %v, want %q", c.data, err, c.want)
		}
	}
	for _, data := range [][]byte{good, serialize(theirTheta(0, 9).CompactOrdered(), true), serialize(theirTheta(0, 1).CompactOrdered(), false)} {
		for length := range data {
			if _, err := datasketches.FromTheta(data[:length], 0); err == nil {
				t.Errorf("%d of %d bytes were read", length, len(data))
			}
		}
	}
	if _, err := datasketches.FromTheta(append(good, make([]byte, 64)...), 0); err != nil {
		t.Errorf("with padding: %v", err)
	}
}

// FuzzFromTheta wants an error, or a sketch that stores and exports the same sample.
func FuzzFromTheta(f *testing.F) {
	for _, n := range []int64{0, 1, 9, 300} {
		s := theirTheta(0, n, theta.WithUpdateSketchLgK(5)).CompactOrdered()
		f.Add(serialize(s, true))
		for version := range byte(3) {
			data := serialize(s, false)
			data[1] = version + 1
			f.Add(data)
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := datasketches.FromTheta(data, 0)
		if err != nil {
			return
		}
		sketchtest.Blob(t, s)
		hashes, threshold, _ := s.ThetaSample()
		if e := must(s.Count(0)); e.Lower < int64(len(hashes)) || e.Count < e.Lower || e.Upper < e.Count {
			t.Fatalf("%v for %d hashes", e, len(hashes))
		}
		exported := must(theta.Decode(datasketches.WriteTheta(hashes, threshold), seed))
		if read, _, _ := datasketches.ReadTheta(data); len(read) == len(hashes) && !slices.Equal(slices.Collect(exported.All()), read) {
			t.Fatal("other hashes come back")
		}
	})
}
