package sketchcodec_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

func Example() {
	s, err := pcsa.New(sketch.Params{})
	if err != nil {
		log.Fatal(err)
	}
	s.Add(sketch.HashString("ann"), 0)
	blob, err := sketchcodec.Encode(s)
	if err != nil {
		log.Fatal(err)
	}
	stored, err := sketchcodec.Decode(blob)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(stored.Kind(), stored.Method())

	_, err = sketchcodec.Decode(blob[:len(blob)-1])
	fmt.Println(errors.Is(err, sketchcodec.ErrDamaged))
	// Output:
	// window pcsa
	// true
}
