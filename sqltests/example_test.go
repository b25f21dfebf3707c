package sqltests_test

import (
	"database/sql"
	"fmt"
	"log"

	"github.com/lastseen-sql/lastseen/sqltests"
)

// A Session over database/sql is one line. Return it from Engine.Open, and pass the engine to Run.
func ExampleReadRows() {
	db, err := sql.Open("sqlite", ":memory:")
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()
	var session sqltests.Session = func(statement string) ([]sqltests.Row, error) {
		return sqltests.ReadRows(db.Query(statement))
	}

	rows, err := session("SELECT 6 * 7, 'text'")
	fmt.Printf("%s %v\n", rows, err)
	// Output: [[42 text]] <nil>
}
