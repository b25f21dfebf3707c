package region_test

import (
	"fmt"
	"log"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/region"
)

func Example() {
	s, err := region.New(0.5, sketch.Params{})
	if err != nil {
		log.Fatal(err)
	}
	for bus, x := range []float64{0.2, 1.2, 7.9} {
		if err := s.Add(sketch.HashInt(int64(bus)), x, 1, 0); err != nil {
			log.Fatal(err)
		}
	}
	west, err := s.Within(region.Rect{X1: 0, Y1: 0, X2: 2, Y2: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(west.Count(sketch.AllTime))
	// Output: {2 2 2} <nil>
}
