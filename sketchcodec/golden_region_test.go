package sketchcodec_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/region"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

// regionOf sends the items 0 to n-1, a second apart, round a square of side by
// side cells, whose second cell starts at the origin.
func regionOf(t testing.TB, params sketch.Params, n, side int64) *region.Sketch {
	t.Helper()
	s, err := region.New(0.1, params)
	for i := int64(0); i < n && err == nil; i++ {
		err = s.Add(sketch.HashInt(i), float64(i%side-1)/10, float64(i/side%side-1)/10, march2026+i*1e6)
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func regionAnswers(t *testing.T, s sketch.Sketch) (answers string) {
	blob, err := sketchcodec.Encode(s)
	if err != nil {
		t.Fatal(err)
	}
	for _, rect := range []region.Rect{{}, {X1: -0.1, Y1: -0.1, X2: 0.3, Y2: 0}, {X2: 1, Y2: 1}} {
		window, err := sketchcodec.Within(blob, rect)
		if err != nil {
			t.Fatal(err)
		}
		e, err := window.Count(sketch.AllTime)
		answers += fmt.Sprintf("within %v: %d in [%d, %d], error %v\n", rect, e.Count, e.Lower, e.Upper, err)
	}
	return answers
}

func regionGoldens() (goldens []golden) {
	add := func(name string, params sketch.Params, n, side, trim int64) {
		goldens = append(goldens, golden{name: name, answers: regionAnswers, build: func(t *testing.T) sketch.Sketch {
			s := regionOf(t, params, n, side)
			s.Trim(trim)
			return s
		}})
	}
	add("range-empty", sketch.Params{}, 0, 1, sketch.AllTime)
	add("range-cells", sketch.Params{}, 12, 3, sketch.AllTime)
	add("range-groups", sketch.Params{Eps: 0.3, Exact: 2}, 200, 8, sketch.AllTime)
	add("range-every-option", sketch.Params{
		Eps: 0.3, Confidence: 0.9, Exact: 4, Resolution: time.Minute, Horizon: time.Hour, Unit: sketch.UnitMillis,
	}, 5000, 2, march2026+2000e6)
	return goldens
}

// The last node of this blob is the group of the 7 by 7 cells from the origin.
func TestWithinDecodesOnlyWhatItMerges(t *testing.T) {
	blob, err := sketchcodec.Encode(regionOf(t, sketch.Params{}, 64, 8))
	if err != nil {
		t.Fatal(err)
	}
	blob = slices.Clone(blob[:len(blob)-4])
	clear(blob[len(blob)-20:])
	blob = withChecksum(blob)

	if _, err := sketchcodec.Decode(blob); !errors.Is(err, sketchcodec.ErrDamaged) {
		t.Errorf("decoding it all: got %v", err)
	}
	if _, err := sketchcodec.Within(blob, region.Rect{X2: 1, Y2: 1}); !errors.Is(err, sketchcodec.ErrDamaged) {
		t.Errorf("a rectangle that needs the group: got %v", err)
	}
	window, err := sketchcodec.Within(blob, region.Rect{X2: 1, Y2: 0.5})
	if err != nil {
		t.Fatal(err)
	}
	if e, err := window.Count(sketch.AllTime); err != nil || e.Count != 7*6 {
		t.Errorf("a rectangle that does not: got %+v, %v", e, err)
	}
}

// FuzzWithin reaches nodes that Decode would refuse for not matching their parts.
func FuzzWithin(f *testing.F) {
	const code = 0x41
	for _, blob := range goldenBlobs(f) {
		if blob[5] == code {
			f.Add(blob[6:len(blob)-4], 0.0, 1.0)
		}
	}
	f.Fuzz(func(t *testing.T, body []byte, low, high float64) {
		window, err := sketchcodec.Within(framed(slices.Concat([]byte{code}, body)), region.Rect{X1: low, Y1: low, X2: high, Y2: high})
		if err != nil {
			return
		}
		blob, err := sketchcodec.Encode(window)
		if err == nil {
			_, err = sketchcodec.Decode(blob)
		}
		if err != nil && !errors.Is(err, sketch.ErrTooLarge) {
			t.Fatalf("%x gives a window that cannot be stored: %v", body, err)
		}
	})
}
