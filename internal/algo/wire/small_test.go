package wire

import (
	"bytes"
	"math/rand/v2"
	"testing"
)

func TestSmallNumbersAreWrittenAsOthersAre(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		mean, outliers := float64(int(1)<<random.IntN(12))/8, random.IntN(3)
		small, wide := make([]byte, random.IntN(150)), []uint64{}
		for i := range small {
			small[i] = byte(min(random.ExpFloat64()*mean, 255))
			if random.IntN(40) < outliers {
				small[i] = byte(random.Uint32())
			}
			wide = append(wide, uint64(small[i]))
		}
		got, want := Writer{Data: []byte{7}}, Writer{Data: []byte{7}}
		got.SmallNumbers(small)
		want.Numbers(wide)
		if !bytes.Equal(got.Data, want.Data) {
			t.Fatalf("%v\n got %x\nwant %x", small, got.Data, want.Data)
		}
	}
}
