package postgres_test

import (
	"database/sql"
	"errors"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/lastseen-sql/lastseen/engines/postgres"
	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketch/pcsa"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

func TestColumnBindsAndScans(t *testing.T) {
	f := newFixture(t, true)
	ten, err := pcsa.New(sketch.Params{})
	if err != nil {
		t.Fatal(err)
	}
	for i := range int64(10) {
		ten.Add(sketch.HashInt(i), i)
	}
	type row interface{ Scan(...any) error }
	inPgx := func(mode pgx.QueryExecMode) func(any) row {
		return func(value any) row { return f.QueryRow(t.Context(), "SELECT $1::bytea", mode, value) }
	}
	inSQL := func(db *sql.DB, query string) func(any) row {
		return func(value any) row { return db.QueryRow(query, value) }
	}
	f.Run("CREATE TABLE copied (s bytea)")
	for name, echo := range map[string]func(any) row{
		"pgx":                     inPgx(pgx.QueryExecModeCacheStatement),
		"pgx without preparing":   inPgx(pgx.QueryExecModeExec),
		"pgx, simple protocol":    inPgx(pgx.QueryExecModeSimpleProtocol),
		"database/sql on pgx":     inSQL(f.target, "SELECT $1::bytea"),
		"database/sql on modernc": inSQL(scratchSQLite(t), "SELECT ?"),
		"pgx COPY": func(value any) row {
			if _, err := f.CopyFrom(t.Context(), pgx.Identifier{"copied"}, []string{"s"}, pgx.CopyFromRows([][]any{{value}})); err != nil {
				t.Fatal(err)
			}
			return f.QueryRow(t.Context(), "DELETE FROM copied RETURNING s")
		},
	} {
		var column postgres.Column
		expect := func(want int64) {
			t.Helper()
			if estimate, err := column.Count(6); err != nil || estimate.Count != want || (column.Sketch == nil) != (want == 0) {
				t.Errorf("%s: count %v, %v; want %d", name, estimate, err, want)
			}
		}
		if err := echo(postgres.Column{Sketch: ten}).Scan(&column); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		expect(4)
		if err := echo([]byte("something else")).Scan(&column); !errors.Is(err, sketchcodec.ErrNotSketch) {
			t.Errorf("%s: foreign bytes: %v", name, err)
		}
		expect(4)
		if err := echo(&postgres.Column{}).Scan(&column); err != nil {
			t.Errorf("%s: NULL: %v", name, err)
		}
		expect(0)
	}
	if err := f.QueryRow(t.Context(), "SELECT 1").Scan(new(postgres.Column)); err == nil || !strings.Contains(err.Error(), "bytea") {
		t.Errorf("an integer: %v", err)
	}
}
