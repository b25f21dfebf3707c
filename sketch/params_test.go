package sketch_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/lastseen-sql/lastseen/sketch"
)

func TestResolveGivesOneSpellingOfEachSetting(t *testing.T) {
	want := sketch.Params{Eps: 0.02, Confidence: 0.95, Exact: 256}
	for _, params := range []sketch.Params{{}, want, {Eps: float64(float32(0.02))}, {Resolution: time.Microsecond}} {
		if got, err := params.Resolve(); got != want || err != nil {
			t.Errorf("%+v: got %+v, %v", params, got, err)
		}
	}
}

func TestResolveNamesTheBadSetting(t *testing.T) {
	for want, params := range map[string]sketch.Params{
		"eps NaN":        {Eps: math.NaN()},
		"eps 0.001":      {Eps: 0.001},
		"eps 1e-09":      {Eps: 1e-9},
		"confidence 1":   {Confidence: 1},
		"exact -2":       {Exact: -2},
		"exact 1000001":  {Exact: 1_000_001},
		"resolution 1ns": {Resolution: 1},
		"horizon -1s":    {Horizon: -time.Second},
		"unit 9":         {Unit: 9},
	} {
		if _, err := params.Resolve(); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
