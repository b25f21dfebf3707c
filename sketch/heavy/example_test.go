package heavy_test

import (
	"fmt"
	"log"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/heavy"
)

func Example() {
	s, err := heavy.New(sketch.Params{})
	if err != nil {
		log.Fatal(err)
	}
	for port, source := range []string{"10.0.0.1", "10.0.0.2", "10.0.0.1", "10.0.0.1"} {
		key := heavy.Key{Type: heavy.TextKey, Bytes: []byte(source)}
		if err := s.Add(key, sketch.HashInt(int64(port)), 0); err != nil {
			log.Fatal(err)
		}
	}
	top, err := s.Top(1, sketch.AllTime)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s tried %d ports\n", top[0].Key.Bytes, top[0].Estimate.Count)
	// Output: 10.0.0.1 tried 3 ports
}
