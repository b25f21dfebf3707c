package counters_test

import (
	"fmt"
	"log"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/counters"
)

func Example() {
	s, err := counters.New(sketch.Params{})
	if err != nil {
		log.Fatal(err)
	}
	for _, change := range []struct {
		user     string
		sessions int64
	}{{"ann", 1}, {"bob", 2}, {"ann", -1}, {"bob", -1}, {"cy", 1}} {
		if err := s.Update(sketch.HashString(change.user), change.sessions); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println(s.Count()) // bob and cy are left
	// Output: {2 2 2} <nil>
}
