package sqltypes

import (
	"context"
	"database/sql"
	"fmt"
	"maps"
	"regexp"
	"strings"

	"github.com/lastseen-sql/lastseen/internal/batch"
	"github.com/lastseen-sql/lastseen/internal/clock"
)

var (
	// These spare the long INSERTs of a dump all other work.
	mayReadRows     = regexp.MustCompile(`(?i)\b(select|where|set|returning)\b`)
	mayChangeSchema = regexp.MustCompile(`(?i)^\s*(create|drop|alter|attach|detach|rollback)\b`)
)

// A catalog knows the kinds of a connection's columns. Those of files are
// declared. Any other column, such as one that CREATE TABLE AS copied from a
// file on another day, is judged by its first values.
type catalog struct {
	conn     *sql.Conn
	declared map[string]kinds // by table, in upper case
	tables   []*table         // nil until they are needed
}

type table struct {
	schema, name string
	definition   sequence // the tokens of a view
	columns      []string // nil until they are needed
	judged       kinds
}

func (c *catalog) declare(table, column string, of kind) {
	table = strings.ToUpper(table)
	if c.declared[table] == nil {
		c.declared[table] = kinds{}
	}
	c.declared[table][strings.ToUpper(column)] = of
}

func (c *catalog) forgetAfter(statement string) {
	if mayChangeSchema.MatchString(statement) {
		c.tables = nil
	}
}

// kindsFor returns the kinds of the columns that a statement names, itself or through views.
func (c *catalog) kindsFor(ctx context.Context, tokens sequence) (kinds, error) {
	if err := c.listTables(ctx); err != nil {
		return nil, err
	}
	words := tokens.words()
	views := c.viewsIn(words)
	known := kinds{}
	for _, t := range c.tables {
		if t.definition != nil || !words[strings.ToUpper(t.name)] {
			continue
		}
		if err := c.addColumns(ctx, t, words, known); err != nil {
			return nil, err
		}
	}
	for i := range views {
		parse(views[len(views)-1-i].definition).walk(known.learnAliases)
	}
	return known, nil
}

// viewsIn adds to words those of the views that it names, and returns the views from the outermost in.
func (c *catalog) viewsIn(words map[string]bool) (views []*table) {
	seen := map[*table]bool{}
	for before := -1; before < len(views); {
		before = len(views)
		for _, t := range c.tables {
			if t.definition != nil && !seen[t] && words[strings.ToUpper(t.name)] {
				views, seen[t] = append(views, t), true
				maps.Copy(words, t.definition.words())
			}
		}
	}
	return views
}

func (c *catalog) listTables(ctx context.Context) error {
	if c.tables != nil {
		return nil
	}
	schemas, err := c.strings(ctx, "SELECT name FROM pragma_database_list")
	if err != nil {
		return err
	}
	tables := []*table{}
	for _, schema := range schemas {
		// Two columns to a row: the name, and a view's SQL.
		listed, err := c.strings(ctx, fmt.Sprintf(`SELECT name, iif(type = 'view', sql, '') FROM %s.sqlite_schema
			WHERE type = 'view' OR type = 'table' AND (rootpage > 0 OR sql LIKE '%% USING lastseen%%')`, Quote(schema)))
		if err != nil {
			return err
		}
		for ; len(listed) > 0; listed = listed[2:] {
			tables = append(tables, &table{schema: schema, name: listed[0], definition: tokenize(listed[1]), judged: kinds{}})
		}
	}
	c.tables = tables
	return nil
}

func (c *catalog) addColumns(ctx context.Context, t *table, words map[string]bool, known kinds) (err error) {
	if t.columns == nil {
		if t.columns, err = c.strings(ctx, "SELECT name FROM pragma_table_xinfo(?, ?)", t.name, t.schema); err != nil {
			return err
		}
	}
	for _, column := range t.columns {
		word := strings.ToUpper(column)
		of := max(c.declared[strings.ToUpper(t.name)][word], t.judged[word])
		if of == unknown && words[word] {
			if of, err = c.judge(ctx, t, column); err != nil {
				return err
			}
			t.judged[word] = of
		}
		// A boolean that comes by * can be renamed by a list of columns.
		if words[word] || words["*"] && of == boolean {
			known[word] = max(known[word], of, plain)
		}
	}
	return nil
}

// judge returns unknown for a column that has no values yet.
func (c *catalog) judge(ctx context.Context, t *table, column string) (kind, error) {
	const query = `SELECT DISTINCT iif(typeof(v) = 'text', substr(v, 1, 40), '') FROM (SELECT %s AS v FROM %s.%s LIMIT 10000)
		WHERE typeof(v) != 'null' LIMIT 8`
	values, err := c.strings(ctx, fmt.Sprintf(query, Quote(column), Quote(t.schema), Quote(t.name)))
	switch {
	case err != nil: // such as a collation that we lack; the statement itself may not need it
		return plain, ctx.Err()
	case len(values) == 0:
		return unknown, nil
	case areBooleans(values):
		return boolean, nil
	}
	micros, _, isTime := clock.ParseISO([]byte(values[0]))
	if isTime && !strings.HasPrefix(clock.FormatSQL(micros), values[0]) {
		return bareTime, nil
	}
	return plain, nil
}

// areBooleans wants both truths of the short words, since NO alone may be Norway.
func areBooleans(values []string) bool {
	seen := map[bool]bool{}
	for _, value := range values {
		truth, ok := batch.ParseBool([]byte(value))
		if !ok {
			return false
		}
		seen[truth] = true
	}
	return len(seen) == 2 || len(values[0]) >= len("true")
}

// strings returns all the values of a query, row after row.
func (c *catalog) strings(ctx context.Context, query string, args ...any) (values []string, err error) {
	rows, err := c.conn.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	names, err := rows.Columns()
	for err == nil && rows.Next() {
		values = append(values, make([]string, len(names))...)
		targets := make([]any, len(names))
		for i := range targets {
			targets[i] = &values[len(values)-len(names)+i]
		}
		err = rows.Scan(targets...)
	}
	if err != nil {
		return nil, err
	}
	return values, rows.Err()
}
