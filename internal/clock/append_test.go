package clock

import (
	"math/rand/v2"
	"testing"
	"time"
)

func TestAppendSQLMatchesTheTimePackage(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		micros := random.Int64N(4e17) - 1e17 // from before year 0 to after 9999
		micros -= micros % []int64{1, 10, 1e3, 1e5, 1e6}[random.IntN(5)]
		want := "at " + time.UnixMicro(micros).UTC().Format(sqlLayout)
		if got := string(AppendSQL([]byte("at "), micros)); got != want {
			t.Fatalf("%d: got %q, want %q", micros, got, want)
		}
	}
}
