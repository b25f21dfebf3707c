package sketchcodec_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/internal/datasketches"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/exact"
	"github.com/lastseen-sql/lastseen/sketch/heavy"
	"github.com/lastseen-sql/lastseen/sketch/kskb"
	"github.com/lastseen-sql/lastseen/sketch/set"
)

// sure passes on a result whose error would be the test's own fault.
func sure[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

// seeing adds the items from first up to end, a second apart.
func seeing[S sketch.Window](s S, first, end int64) S {
	for i := first; i < end; i++ {
		s.Add(sketch.HashInt(i), march2026+i*1e6)
	}
	return s
}

func sampleGoldens() (goldens []golden) {
	coarse := sketch.Params{Eps: 0.25, Exact: 20}
	everyOption := sketch.Params{Eps: 0.25, Confidence: 0.9, Exact: 20, Resolution: time.Minute, Horizon: time.Hour, Unit: sketch.UnitMillis}
	kskbOf := func(params sketch.Params, first, end int64) *kskb.Sketch {
		return seeing(sure(kskb.New(params)), first, end)
	}
	exactOf := func(params sketch.Params, first, end int64) *exact.Sketch {
		return seeing(sure(exact.New(params)), first, end)
	}
	trimmed := func(s sketch.Timed) sketch.Sketch {
		s.Trim(march2026 + 4500e6)
		return s
	}
	for name, build := range map[string]func() sketch.Sketch{
		"kskb-empty":        func() sketch.Sketch { return kskbOf(sketch.Params{}, 0, 0) },
		"kskb-small":        func() sketch.Sketch { return kskbOf(sketch.Params{}, 0, 10) },
		"kskb-skyband":      func() sketch.Sketch { return kskbOf(coarse, 0, 50_000) },
		"kskb-every-option": func() sketch.Sketch { return trimmed(kskbOf(everyOption, 0, 5000)) },
		"kskb-subsketches": func() sketch.Sketch {
			return seeing(sure(kskb.NewWithShape(sketch.Params{}, kskb.Shape{Subsketches: 3, K: 8})), 0, 200)
		},
		"kskb-imported": func() sketch.Sketch {
			hashes, theta, _ := kskbOf(sketch.Params{Eps: 0.5, Exact: 20}, -1000, 0).ThetaSample()
			return seeing(sure(datasketches.FromTheta(datasketches.WriteTheta(hashes, theta), march2026)), 0, 30)
		},
		"exact-empty":        func() sketch.Sketch { return exactOf(sketch.Params{}, 0, 0) },
		"exact-small":        func() sketch.Sketch { return exactOf(sketch.Params{}, 0, 10) },
		"exact-every-option": func() sketch.Sketch { return trimmed(exactOf(everyOption, 0, 5000)) },
		"set-exact":          func() sketch.Sketch { return sure(set.Intersect(exactOf(coarse, 0, 500), exactOf(coarse, 200, 900))) },
		"set-whole":          func() sketch.Sketch { return sure(set.Except(kskbOf(coarse, 0, 20), kskbOf(coarse, 5, 12))) },
		"set-sampled":        func() sketch.Sketch { return sure(set.Union(kskbOf(coarse, 0, 5000), exactOf(coarse, 4000, 6000))) },
		"set-scaled":         func() sketch.Sketch { return sure(set.Intersect(kskbOf(coarse, 0, 5000), kskbOf(coarse, 4200, 5200))) },
		"set-limited":        func() sketch.Sketch { return sure(set.Intersect(kskbOf(coarse, 0, 5000), kskbOf(coarse, 2000, 9000))) },
	} {
		goldens = append(goldens, golden{name: name, build: func(*testing.T) sketch.Sketch { return build() }})
	}
	return goldens
}

func heavyGoldens() (goldens []golden) {
	coarse := sketch.Params{Eps: 0.25, Exact: 20}
	keys := []heavy.Key{
		{Type: heavy.TextKey, Bytes: []byte("10.0.0.1")}, {Int: -7}, {Type: heavy.FloatKey, Float: 2.5}, {Type: heavy.BlobKey, Bytes: []byte{0, 255}},
	}
	for name, rows := range map[string]int64{"heavy-empty": 0, "heavy-small": 12, "heavy-skyband": 10_000} {
		goldens = append(goldens, golden{
			name: name,
			build: func(*testing.T) sketch.Sketch {
				s := sure(heavy.New(coarse))
				for i := range rows {
					key := heavy.Key{Int: i}
					if i%5 < 4 {
						key = keys[i%5]
					}
					sure(0, s.Add(key, sketch.HashInt(i), march2026+i*1e6))
				}
				return s
			},
			answers: func(_ *testing.T, s sketch.Sketch) string {
				var hitters []string
				for _, h := range sure(s.(*heavy.Sketch).Top(5, sketch.AllTime)) {
					hitters = append(hitters, fmt.Sprintf("{%v %v}", h.Key, h.Estimate))
				}
				return fmt.Sprintf("top: %v\n", hitters)
			},
		})
	}
	return goldens
}
