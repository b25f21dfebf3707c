package kskb_test

import (
	"fmt"
	"log"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/kskb"
)

func Example() {
	s, err := kskb.New(sketch.Params{})
	if err != nil {
		log.Fatal(err)
	}
	for user := range int64(20_000) {
		s.Add(sketch.HashInt(user), user) // one a microsecond
	}
	fmt.Println(s.Count(sketch.AllTime))
	fmt.Println(s.Count(19_900))
	// Output:
	// {19905 19620 20195} <nil>
	// {100 100 100} <nil>
}
