package pgwire

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"
)

// Quote makes one SQL identifier of a name, for Postgres and SQLite alike.
func Quote(name string) string {
	return pgx.Identifier{name}.Sanitize()
}

// QuoteList quotes names, and puts commas between them.
func QuoteList(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = Quote(name)
	}
	return strings.Join(quoted, ", ")
}

// SplitName reads TABLE or SCHEMA.TABLE. A part in double quotes follows SQL's
// rules; any other is taken as it stands, with its spaces and capitals. Text
// that fits neither form is one table name. The schema is "" if there is none.
func SplitName(text string) (schema, table string) {
	first, rest, ok := cutPart(text)
	if ok && rest == "" {
		return "", first
	}
	if ok {
		if second, rest, ok := cutPart(rest[1:]); ok && rest == "" {
			return first, second
		}
	}
	return "", text
}

// Unquote reads the name of a column or a SQLite table, in which a dot is just a dot.
func Unquote(text string) string {
	if name, rest, ok := cutPart(text); ok && rest == "" {
		return name
	}
	return text
}

// cutPart takes a name off the front. The rest is empty or starts with a dot.
func cutPart(text string) (name, rest string, ok bool) {
	if !strings.HasPrefix(text, `"`) {
		name, _, _ = strings.Cut(text, ".")
		return name, text[len(name):], name != ""
	}
	for i := 1; i < len(text); i++ {
		switch {
		case strings.HasPrefix(text[i:], `""`):
			i++
		case text[i] == '"':
			name, rest = strings.ReplaceAll(text[1:i], `""`, `"`), text[i+1:]
			return name, rest, name != "" && (rest == "" || rest[0] == '.')
		}
	}
	return "", "", false
}

// Relation is a table or a view.
type Relation struct {
	OID          uint32
	Schema, Name string
	IsTable      bool // plain or partitioned
}

// SQL returns the quoted name, with its schema.
func (r Relation) SQL() string {
	return Quote(r.Schema) + "." + Quote(r.Name)
}

// FindRelation looks for a table or view by the rules of SplitName, then by
// the whole text as one name, then in lower case as SQL would.
func FindRelation(ctx context.Context, conn *pgx.Conn, text string) (Relation, error) {
	schema, table := SplitName(text)
	candidates := [][2]string{{schema, table}, {"", text}}
	if !strings.Contains(text, `"`) {
		candidates = append(candidates, [2]string{strings.ToLower(schema), strings.ToLower(table)})
	}
	for _, name := range candidates {
		relation, found, err := LookUp(ctx, conn, name[0], name[1])
		if found || err != nil {
			return relation, err
		}
	}
	return Relation{}, fmt.Errorf("Postgres has no table or view %q; one outside the search path needs its schema, as in sales.visits", text) //nolint:staticcheck // a proper noun
}

// LookUp finds a relation by its exact name, on the search path if schema is "".
func LookUp(ctx context.Context, conn *pgx.Conn, schema, table string) (relation Relation, found bool, err error) {
	name := Quote(table)
	if schema != "" {
		name = Quote(schema) + "." + name
	}
	err = conn.QueryRow(ctx, `
		SELECT c.oid, n.nspname, c.relname, c.relkind IN ('r', 'p')
		FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
		WHERE c.oid = pg_catalog.to_regclass($1)`, name,
	).Scan(&relation.OID, &relation.Schema, &relation.Name, &relation.IsTable)
	if errors.Is(err, pgx.ErrNoRows) {
		return relation, false, nil
	}
	return relation, err == nil, err
}
