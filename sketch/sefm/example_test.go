package sefm_test

import (
	"fmt"
	"log"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/sefm"
)

func Example() {
	s, err := sefm.New(sketch.Params{Eps: 0.1})
	if err != nil {
		log.Fatal(err)
	}
	for user := range int64(20_000) {
		s.Add(sketch.HashInt(user), user) // one a microsecond
	}
	fmt.Println(s.Count(sketch.AllTime))
	fmt.Println(s.Count(19_900))
	// Output:
	// {21341 19315 23579} <nil>
	// {100 100 100} <nil>
}
