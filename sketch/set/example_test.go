package set_test

import (
	"fmt"
	"log"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/kskb"
	"github.com/lastseen-sql/lastseen/sketch/set"
)

func Example() {
	users := func(first, end int64) *kskb.Sketch {
		s, err := kskb.New(sketch.Params{})
		if err != nil {
			log.Fatal(err)
		}
		for user := first; user < end; user++ {
			s.Add(sketch.HashInt(user), 0)
		}
		return s
	}
	january, february := users(0, 1000), users(600, 2000)
	cameBack, err := set.Intersect(january, february)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(cameBack.Count())
	// Output: {400 400 400} <nil>
}
