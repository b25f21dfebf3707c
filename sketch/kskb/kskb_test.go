package kskb_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/lastseen-sql/lastseen/internal/testkit/sketchtest"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/kskb"
)

func newWindow(params sketch.Params) (sketch.Window, error) { return kskb.New(params) }

func sized(t rapid.TB, params sketch.Params, l, k int) *kskb.Sketch {
	t.Helper()
	s, err := kskb.NewWithShape(params, kskb.Shape{Subsketches: l, K: k})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// paperLen is the paper's expected size of the k-skyband of n items.
func paperLen(k, n int) float64 { return float64(k) * (1 + math.Log(float64(n)/float64(k))) }

func TestLaws(t *testing.T) { sketchtest.Laws(t, newWindow) }

func TestLawsWithSubsketches(t *testing.T) {
	sketchtest.Laws(t, func(params sketch.Params) (sketch.Window, error) {
		one, err := kskb.New(params)
		if err != nil {
			return nil, err
		}
		return kskb.NewWithShape(params, kskb.Shape{Subsketches: 2, K: one.K()})
	})
}

func TestAccuracy(t *testing.T) {
	sketchtest.Accuracy(t, newWindow, sketch.Params{}, 100, []int64{1, 2, 256, 257, 9000, 10_000, 30_000, 200_000})
}

func TestAccuracyAtOtherSettings(t *testing.T) {
	for _, params := range []sketch.Params{
		{Eps: 0.5, Exact: sketch.ExactNone}, {Eps: 0.32, Exact: 4}, {Eps: 0.16}, {Eps: 0.1, Confidence: 0.99}, {Eps: 0.06, Confidence: 0.5, Exact: 30},
	} {
		t.Run(fmt.Sprintf("eps=%v,confidence=%v", params.Eps, params.Confidence), func(t *testing.T) {
			sketchtest.Accuracy(t, newWindow, params, 500, []int64{1, 30, 700, 5000})
		})
	}
}

// One subsketch of 60 hashes meets this eps only three times in four.
func TestMedianOfSubsketchesIsMoreAccurate(t *testing.T) {
	sketchtest.Accuracy(t, func(params sketch.Params) (sketch.Window, error) {
		return kskb.NewWithShape(params, kskb.Shape{Subsketches: 5, K: 60})
	},
		sketch.Params{Eps: 0.15}, 150, []int64{59, 500, 3000})
}

func TestSkybandAndRankQueryMatchTheirDefinitions(t *testing.T) {
	sketchtest.Check(t, func(t *rapid.T) {
		k, ticks := rapid.IntRange(2, 12).Draw(t, "k"), rapid.SampledFrom([]int64{1, 6, 1000}).Draw(t, "ticks")
		random, drift := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), rapid.Int64Range(-1, 1).Draw(t, "drift")
		s, lastSeen := sized(t, sketch.Params{}, 1, k), map[uint64]int64{}
		for i := range rapid.Int64Range(1, 600).Draw(t, "rows") {
			item, at := sketch.HashInt(random.Int64N(200)), 1000+drift*i+random.Int64N(ticks)
			s.Add(item, at)
			lastSeen[item.H0>>1] = max(lastSeen[item.H0>>1], at)
		}
		inBand := 0
		for hash, since := range lastSeen {
			var window []uint64
			for other, at := range lastSeen {
				if at >= since {
					window = append(window, other)
				}
			}
			slices.Sort(window)
			if slices.Index(window, hash) < k {
				inBand++
			}
			want := int64(len(window))
			if len(window) >= k {
				want = max(int64(k), int64(math.Round(float64(k-1)/(float64(window[k-1])/(1<<63)))))
			}
			if got, err := s.Count(since); err != nil || got.Count != want {
				t.Fatalf("since %d: got %+v, %v, want %d", since, got, err, want)
			}
		}
		if s.Len() != inBand {
			t.Fatalf("%d entries, want %d", s.Len(), inBand)
		}
	})
}

func TestSizeFollowsThePaper(t *testing.T) {
	const k, n = 1000, 300_000
	s, bounded := sized(t, sketch.Params{}, 1, k), sized(t, sketch.Params{Horizon: 500 * time.Microsecond}, 1, k)
	for i := range int64(n) {
		s.Add(sketch.HashInt(i), i)
		bounded.Add(sketch.HashInt(i), i)
	}
	if ratio := float64(s.Len()) / paperLen(k, n); math.Abs(ratio-1) > 0.1 {
		t.Errorf("%d entries, %.2f times the formula", s.Len(), ratio)
	}
	if s.Size() > 100*s.Len() || bounded.Size() > 100*500 {
		t.Errorf("%d bytes for %d entries, and %d for the 501 within a horizon", s.Size(), s.Len(), bounded.Size())
	}
}

func TestMergeFoldsToTheSmallerKAndL(t *testing.T) {
	a, b, want := sized(t, sketch.Params{}, 3, 300), sized(t, sketch.Params{}, 2, 500), sized(t, sketch.Params{}, 2, 300)
	for i := range int64(5000) {
		[]*kskb.Sketch{a, b}[i%2].Add(sketch.HashInt(i), i)
		want.Add(sketch.HashInt(i), i)
	}
	if err := a.Merge(b); err != nil {
		t.Fatal(err)
	}
	sketchtest.SameBytes(t, "folding", a, want)
}

func TestBadShapesAreRefused(t *testing.T) {
	for _, size := range [][2]int{{-1, 100}, {256, 100}, {1, 1}, {1, -5}} {
		if _, err := kskb.NewWithShape(sketch.Params{}, kskb.Shape{Subsketches: size[0], K: size[1]}); err == nil {
			t.Errorf("l, k = %v: no error", size)
		}
	}
	if _, err := kskb.NewWithShape(sketch.Params{}, kskb.Shape{Subsketches: 100, K: 1_000_000}); !errors.Is(err, sketch.ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func TestDefaultK(t *testing.T) {
	if s, err := kskb.New(sketch.Params{}); err != nil || s.K() != 9607 {
		t.Fatalf("k %d, %v", s.K(), err)
	}
}
