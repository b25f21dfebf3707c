package sepcsa_test

import (
	"fmt"
	"log"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/sepcsa"
)

func Example() {
	s, err := sepcsa.New(sketch.Params{})
	if err != nil {
		log.Fatal(err)
	}
	for user := range int64(20_000) {
		s.Add(sketch.HashInt(user), user) // one a microsecond
	}
	fmt.Println(s.Count(sketch.AllTime))
	fmt.Println(s.Count(19_900))
	// Output:
	// {19720 19389 20056} <nil>
	// {100 100 100} <nil>
}
