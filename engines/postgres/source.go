package postgres

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/lastseen-sql/lastseen/internal/postgres/pgwire"
)

// Places in a source's columns, and in the rows read from it. The group's columns follow.
const (
	itemField = iota
	timeField
	firstByField
)

// source is an open, read-only transaction on the table or query of a job.
type source struct {
	job      *Job
	conn     *pgx.Conn
	from     string // what follows FROM
	table    pgwire.Relation
	columns  []pgwire.Column
	database string
	now      time.Time // by the server's clock

	// unsplit says why one connection must read it all, or is "".
	unsplit string
	pages   int64 // of the table, or its largest partition
}

func openSource(ctx context.Context, job *Job) (*source, error) {
	conn, err := pgwire.Connect(ctx, job.From)
	if err != nil {
		return nil, err
	}
	s := &source{job: job, conn: conn}
	if err := s.begin(ctx); err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func (s *source) close() { pgwire.Close(s.conn) }

func (s *source) begin(ctx context.Context) error {
	if err := s.locate(ctx); err != nil {
		return err
	}
	// A snapshot from before the lock would miss all that a TRUNCATE and a refill
	// had put there in the meantime. A lone statement takes them in the right order.
	begin := "BEGIN ISOLATION LEVEL READ COMMITTED READ ONLY"
	if s.unsplit == "" {
		begin = beginSnapshot + "; LOCK TABLE " + s.from + " IN ACCESS SHARE MODE"
	}
	if _, err := s.conn.Exec(ctx, begin); err != nil {
		return err
	}
	if err := s.conn.QueryRow(ctx, "SELECT current_database(), now()").Scan(&s.database, &s.now); err != nil {
		return err
	}
	available, err := pgwire.Describe(ctx, s.conn, "SELECT * FROM "+s.from)
	if err != nil {
		return err
	}
	for _, name := range append([]string{s.job.Item, s.job.Time}, s.job.By...) {
		column, err := findColumn(available, name)
		if err != nil {
			return err
		}
		s.columns = append(s.columns, column)
	}
	return s.checkTypes()
}

func (s *source) locate(ctx context.Context) (err error) {
	if s.job.Query != "" {
		query := trimQuery(s.job.Query)
		// The line break ends a comment on the query's last line.
		s.from, s.unsplit = "("+query+"\n) AS source", "the source is a query"
		// On its own it must be one whole statement, and errors point into it.
		_, err := s.conn.PgConn().Prepare(ctx, "", query, nil)
		return err
	}
	if s.table, err = pgwire.FindRelation(ctx, s.conn, s.job.Source); err != nil {
		return err
	}
	s.from = s.table.SQL()
	return s.measure(ctx)
}

func trimQuery(query string) string { return strings.Trim(query, "; \t\r\n") }

func findColumn(available []pgwire.Column, text string) (pgwire.Column, error) {
	for _, name := range []string{text, pgwire.Unquote(text), strings.ToLower(text)} {
		if i := slices.IndexFunc(available, func(c pgwire.Column) bool { return c.Name == name }); i >= 0 {
			return available[i], nil
		}
	}
	return pgwire.Column{}, fmt.Errorf("there is no column %q; the columns are %s", text, quoteList(columnNames(available)))
}

func (s *source) checkTypes() error {
	for i, column := range s.columns {
		name := pgwire.Quote(column.Name)
		switch {
		case i == timeField && !isTime(column.Kind) && !isNumber(column.Kind):
			cast := name + "::text::timestamptz"
			if strings.HasPrefix(column.TypeName, "time") || strings.HasPrefix(column.TypeName, "interval") {
				cast = "extract(epoch FROM " + name + ")"
			}
			return s.needsCast(i, "has the type "+column.TypeName+", and a time must be a timestamptz, a timestamp, a date or a number", cast)
		case column.Kind == pgwire.Unsupported:
			return s.needsCast(i, "has the type "+column.TypeName+", which cannot be loaded as it is", name+"::text")
		}
	}
	return nil
}

func isTime(kind pgwire.Kind) bool {
	return kind == pgwire.Date || kind == pgwire.Timestamp || kind == pgwire.TimestampTZ
}

func isNumber(kind pgwire.Kind) bool {
	return slices.Contains([]pgwire.Kind{pgwire.Int16, pgwire.Int32, pgwire.Int64, pgwire.Float32, pgwire.Float64, pgwire.Numeric}, kind)
}

// badValue is the error for NaN, infinity or a time out of range.
func (s *source) badValue(place int, field []byte) error {
	column := s.columns[place]
	name := pgwire.Quote(column.Name)
	cast := name + "::text"
	if place == timeField {
		// A NULL time skips the row.
		cast = fmt.Sprintf("CASE WHEN abs(%s) < 9e18 THEN %[1]s END", name)
		if isTime(column.Kind) {
			cast = fmt.Sprintf("CASE WHEN %s BETWEEN '0001-01-02' AND '9999-12-30' THEN %[1]s END", name)
		}
	}
	return s.needsCast(place, fmt.Sprintf("holds %v, which cannot be loaded as it is", column.SQLiteValue(field)), cast)
}

// needsCast words an error about a column, ending in SQL that gets round it.
// It does not repeat the job's own query, which may hold a secret.
func (s *source) needsCast(place int, problem, cast string) error {
	name := pgwire.Quote(s.columns[place].Name)
	cast += " AS " + name
	if s.job.Query != "" {
		return fmt.Errorf("column %s %s. In the query, select %s", name, problem, cast)
	}
	list := []string{cast}
	for _, column := range s.columns {
		if other := pgwire.Quote(column.Name); other != name && !slices.Contains(list, other) {
			list = append(list, other)
		}
	}
	return fmt.Errorf("column %s %s. Load this query instead: SELECT %s FROM %s", name, problem, strings.Join(list, ", "), s.from)
}

// keyColumns returns the columns that the target is keyed by.
func (s *source) keyColumns() ([]pgwire.Column, error) {
	key := slices.Clone(s.columns[firstByField:])
	if s.job.Bucket > 0 {
		bucket := pgwire.Column{Name: bucketColumn, Kind: pgwire.TimestampTZ}
		if kind := s.columns[timeField].Kind; kind == pgwire.Timestamp || kind == pgwire.Date {
			bucket.Kind = pgwire.Timestamp
		}
		key = append(key, bucket)
	}
	// SQLite and MySQL ignore the case of a column's name.
	taken := map[string]bool{sketchColumn: true}
	for _, column := range key {
		folded := strings.ToLower(column.Name)
		if taken[folded] {
			return nil, fmt.Errorf("the target would have two columns named %q: group by each column once, or rename it in a query", folded)
		}
		taken[folded] = true
	}
	return key, nil
}

// selectWhere reads the job's columns from the rows that meet all conditions but the empty ones.
func (s *source) selectWhere(conditions ...string) string {
	query := "SELECT " + quoteList(columnNames(s.columns)) + " FROM " + s.from
	conditions = slices.DeleteFunc(conditions, func(condition string) bool { return condition == "" })
	if len(conditions) > 0 {
		query += " WHERE (" + strings.Join(conditions, ") AND (") + ")"
	}
	return query
}

// estimateRows asks the planner, for the sake of a progress bar.
func (s *source) estimateRows(ctx context.Context, condition string) (int64, error) {
	var plans []struct {
		Plan struct {
			Rows float64 `json:"Plan Rows"`
		}
	}
	if err := s.conn.QueryRow(ctx, "EXPLAIN (FORMAT JSON) "+s.selectWhere(condition)).Scan(&plans); err != nil {
		return 0, err
	}
	if len(plans) == 0 {
		return 0, errors.New("EXPLAIN gave no plan")
	}
	return int64(min(plans[0].Plan.Rows, 1e18)), nil
}
