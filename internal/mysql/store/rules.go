package store

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
)

// What MySQL says of a table as a whole is a note on an index of no rows:
//
//	CREATE INDEX "_lastseen_rules.t" /*lastseen:2 {"rules":{...}}*/ ON "t" (0) WHERE 0
//
// So it follows the table through renames and dumps, and is gone with it.
const rulesPrefix = hiddenPrefix + "_rules."

type rules struct {
	Collation   string       `json:"collation,omitempty"`
	Comment     string       `json:"comment,omitempty"`
	Checks      []checkRule  `json:"checks,omitempty"`
	ForeignKeys []foreignKey `json:"foreignKeys,omitempty"`
	// Unbuilt are the FULLTEXT and SPATIAL keys, which are kept only for dumps.
	Unbuilt []unbuiltKey `json:"unbuilt,omitempty"`
}

type checkRule struct {
	Name        string `json:"name"`
	Condition   string `json:"condition"`
	NotEnforced bool   `json:"notEnforced,omitempty"`
}

type foreignKey struct {
	Name          string                          `json:"name"`
	Columns       []string                        `json:"columns"`
	Parent        string                          `json:"parent"`
	ParentColumns []string                        `json:"parentColumns"`
	OnDelete      sql.ForeignKeyReferentialAction `json:"onDelete"`
	OnUpdate      sql.ForeignKeyReferentialAction `json:"onUpdate"`
}

type unbuiltKey struct {
	Name    string   `json:"name"`
	Kind    string   `json:"kind"`
	Columns []string `json:"columns"`
}

func (c *catalog) readRules(connection *conn) error {
	rows, err := connection.all("SELECT tbl_name, name, sql FROM sqlite_schema WHERE type = 'index' AND name GLOB '" + rulesPrefix + "*' ORDER BY name")
	for _, row := range rows {
		o := c.objects[strings.ToLower(asText(row[0]))]
		o.rulesIndex = asText(row[1])
		var notes map[string]note
		notes, o.rulesErr = parseNotes("the table", asText(row[2]))
		if found := notes[o.rulesIndex].Rules; found != nil {
			o.rules = *found
		}
		if len(o.rules.ForeignKeys) > 0 {
			c.withForeignKeys = append(c.withForeignKeys, o)
		}
	}
	return err
}

// changeRules lets change edit a copy of a table's rules, and stores that.
func (s *Session) changeRules(ctx *sql.Context, name string, change func(*rules) error) error {
	_, o, err := objectToAlter(ctx, name)
	if err != nil {
		return err
	}
	changed := o.rules
	changed.Checks, changed.ForeignKeys, changed.Unbuilt = slices.Clone(changed.Checks), slices.Clone(changed.ForeignKeys), slices.Clone(changed.Unbuilt)
	if err := cmp.Or(o.rulesErr, change(&changed)); err != nil || reflect.DeepEqual(changed, o.rules) {
		return err
	}
	if o.rulesIndex != "" {
		if err := s.alter(ctx, "DROP INDEX "+quoteName(o.rulesIndex)); err != nil {
			return err
		}
	}
	if changed.Collation+changed.Comment == "" && len(changed.Checks)+len(changed.ForeignKeys)+len(changed.Unbuilt) == 0 {
		return nil
	}
	index, err := s.freeIndexName(rulesPrefix + o.name)
	if err != nil {
		return err
	}
	return s.alter(ctx, fmt.Sprintf("CREATE INDEX %s %s ON %s (0) WHERE 0",
		quoteName(index), note{Rules: &changed, format: secondFormat}, quoteName(o.name)))
}

func (r *rules) setCollation(collation sql.CollationID) {
	r.Collation = ""
	if collation != sql.Collation_Default && collation != sql.Collation_Unspecified {
		r.Collation = collation.Name()
	}
}

func (t *table) Collation() sql.CollationID {
	if t.rules.Collation == "" {
		return sql.Collation_Default
	}
	collation, _ := sql.ParseCollation("", t.rules.Collation, false)
	return cmp.Or(collation, sql.Collation_Default)
}

func (t *table) Comment() string { return t.rules.Comment }

func (t *table) ModifyComment(ctx *sql.Context, comment string) error {
	return t.session.changeRules(ctx, t.name, func(r *rules) error {
		r.Comment = comment
		return nil
	})
}

func (t *table) ModifyDefaultCollation(ctx *sql.Context, collation sql.CollationID) error {
	// The parser makes CONVERT TO and DEFAULT CHARACTER SET into the same clause.
	if convertTo.MatchString(ctx.Query()) {
		if err := t.ModifyStoredCollation(ctx, collation); err != nil {
			return err
		}
	}
	return t.session.changeRules(ctx, t.name, func(r *rules) error {
		r.setCollation(collation)
		return nil
	})
}
