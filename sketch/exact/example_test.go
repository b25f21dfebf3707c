package exact_test

import (
	"fmt"
	"log"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/exact"
)

func Example() {
	s, err := exact.New(sketch.Params{})
	if err != nil {
		log.Fatal(err)
	}
	for user := range int64(20_000) {
		s.Add(sketch.HashInt(user), user) // one a microsecond
	}
	fmt.Println(s.Count(sketch.AllTime))
	fmt.Println(s.Count(19_900))
	// Output:
	// {20000 20000 20000} <nil>
	// {100 100 100} <nil>
}
