package pcsa_test

import (
	"fmt"
	"log"
	"time"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

func Example() {
	s, err := pcsa.New(sketch.Params{Resolution: time.Minute})
	if err != nil {
		log.Fatal(err)
	}
	noon := time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)
	s.Add(sketch.HashString("a"), noon.Add(-time.Hour).UnixMicro())
	s.Add(sketch.HashString("b"), noon.UnixMicro())
	s.Add(sketch.HashInt(42), noon.Add(time.Hour).UnixMicro())

	blob, err := sketchcodec.Encode(s) // the same bytes as distinct_window gives
	if err != nil {
		log.Fatal(err)
	}
	stored, err := sketchcodec.Decode(blob)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(stored.(sketch.Window).Count(noon.UnixMicro()))
	// Output: {2 2 2} <nil>
}
