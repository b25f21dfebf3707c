package sqltests

import (
	"database/sql"
	"testing"

	"github.com/lastseen-sql/lastseen/engines/sqlite"
)

// Embedded is modernc.org/sqlite, whose blobs all other engines must match.
var Embedded = Engine{Dialect: SQLite, Open: func(t *testing.T) Session {
	if err := sqlite.Register(); err != nil {
		t.Fatal(err)
	}
	db, err := sql.Open("sqlite", ":memory:")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { db.Close() })
	db.SetMaxOpenConns(1)
	return func(statement string) ([]Row, error) { return ReadRows(db.Query(statement)) }
}}

// ReadRows turns the results of a database/sql query into those of a [Session].
func ReadRows(rows *sql.Rows, err error) ([]Row, error) {
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	columns, err := rows.Columns()
	if err != nil {
		return nil, err
	}
	var result []Row
	for rows.Next() {
		cells, targets := make([]sql.NullString, len(columns)), make([]any, len(columns))
		for i := range cells {
			targets[i] = &cells[i]
		}
		if err := rows.Scan(targets...); err != nil {
			return nil, err
		}
		row := make(Row, len(cells))
		for i, cell := range cells {
			if cell.Valid {
				row[i] = append([]byte{}, cell.String...)
			}
		}
		result = append(result, row)
	}
	return result, rows.Err()
}
