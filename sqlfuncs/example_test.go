package sqlfuncs_test

import (
	"fmt"
	"log"

	"github.com/lastseen-sql/lastseen/sqlfuncs"
)

// An adapter does this with its engine's rows: it steps an aggregate, then calls a scalar.
func Example() {
	group := sqlfuncs.Lookup("distinct_window").NewAggregate(nil)
	for _, row := range [][2]string{{"ann", "2026-03-01"}, {"bo", "2026-03-20"}, {"ann", "2026-03-02"}} {
		if err := group.Step([]sqlfuncs.Value{sqlfuncs.Text(row[0]), sqlfuncs.Text(row[1])}); err != nil {
			log.Fatal(err)
		}
	}
	blob, err := group.Result()
	if err != nil {
		log.Fatal(err)
	}
	count, err := sqlfuncs.Lookup("distinct_count").Call(nil, []sqlfuncs.Value{blob, sqlfuncs.Text("2026-03-02")})
	fmt.Println(count, err)
	// Output: 2 <nil>
}
