package numbers

import (
	"strconv"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/batch"
)

// FuzzInts holds Ints to strconv, whatever stands before the value.
func FuzzInts(f *testing.F) {
	for _, value := range []string{"", "0", "00", "7", "-7", "1:", "/1", "1\xff", "12345678", "123456789", "1234x6789", "9999999999999999", "12345678901234567"} {
		f.Add("", value)
		f.Add("\xff9999999999999999", value)
	}
	f.Fuzz(func(t *testing.T, before, value string) {
		want, err := strconv.ParseUint(value, 10, 64)
		plain := err == nil && strconv.FormatUint(want, 10) == value && len(value) <= 16
		got := []int64{-1}
		read := Ints(got, []byte(before+value), []batch.Span{{Start: uint32(len(before)), End: uint32(len(before + value))}})
		if (read == 1) != plain || plain && got[0] != int64(want) {
			t.Fatalf("%q read as %d, %d", value, got[0], read)
		}
	})
}
