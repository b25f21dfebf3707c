package sketch_test

import (
	"fmt"

	"github.com/lastseen-sql/lastseen/sketch"
)

func Example() {
	// A whole number is one item, however it is typed or spelled.
	fmt.Println(sketch.HashInt(42) == sketch.HashString("42"))
	fmt.Println(sketch.HashInt(42) == sketch.HashFloat(42.0))
	fmt.Println(sketch.HashInt(42) == sketch.HashString("042"))
	// Output:
	// true
	// true
	// false
}
