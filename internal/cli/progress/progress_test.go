package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestNothingInAPipe(t *testing.T) {
	var pipe strings.Builder
	bar := Start(&pipe, "reading", 100, Bytes)
	bar.Add(50)
	bar.Close()
	if bar != nil || pipe.Len() > 0 {
		t.Errorf("a pipe got a bar: %q", pipe.String())
	}
}

func TestOnlyLongWorkShowsABar(t *testing.T) {
	for took, shown := range map[time.Duration]bool{quietPeriod / 2: false, 2 * quietPeriod: true} {
		synctest.Test(t, func(t *testing.T) {
			var screen strings.Builder
			bar := start(&screen, "a\x1b[2Jb", 200, Rows, quietPeriod)
			bar.Add(100)
			time.Sleep(took)
			bar.Close()
			got := screen.String()
			if strings.Contains(got, "50%") != shown || strings.Contains(got, "\x1b[2J") {
				t.Errorf("after %v the screen has %q", took, got)
			}
			if shown && !strings.HasSuffix(got, " \r") {
				t.Errorf("the bar was not erased: %q", got)
			}
		})
	}
}

func TestTheFirstRateCoversTheQuietPeriod(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var screen strings.Builder
		bar := start(&screen, "reading", 1000, Rows, 2*time.Second)
		bar.Add(100)
		time.Sleep(2*time.Second + redrawEvery/2)
		bar.Close()
		if got := screen.String(); !strings.Contains(got, " 50 rows/s") {
			t.Errorf("100 rows in 2 seconds show as %q", got)
		}
	})
}
