package sqlite_test

import (
	"database/sql"
	"fmt"
	"log"

	"github.com/lastseen-sql/lastseen/engines/sqlite"
)

func Example() {
	if err := sqlite.Register(); err != nil {
		log.Fatal(err)
	}
	db, err := sql.Open("sqlite", ":memory:")
	if err != nil {
		log.Fatal(err)
	}
	defer db.Close()

	var visitors int
	err = db.QueryRow(`
		WITH visits(visitor, at) AS (VALUES ('ann', '2026-03-01'), ('bo', '2026-03-20'), ('cy', '2026-03-21'))
		SELECT distinct_count(distinct_window(visitor, at), ?) FROM visits`, "2026-03-15").Scan(&visitors)
	fmt.Println(visitors, err)
	// Output: 2 <nil>
}
