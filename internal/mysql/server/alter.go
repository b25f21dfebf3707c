package server

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/lastseen-sql/lastseen/internal/mysql/store"
)

// alter runs the clauses of an ALTER TABLE one by one, in one transaction. The
// engine would check them all against the table as it was before the first.
func (s *execution) alter(statement *sqlparser.AlterTable) (types.OkResult, error) {
	for _, step := range stepsOf(statement) {
		handled, err := store.Alter(s.ctx, step)
		if !handled && err == nil {
			one := *statement
			one.Statements = []*sqlparser.DDL{step}
			_, err = s.runInstead(&one)
		}
		if err != nil {
			return types.OkResult{}, err
		}
	}
	return types.OkResult{}, nil
}

func stepsOf(statement *sqlparser.AlterTable) (steps []*sqlparser.DDL) {
	var renames []*sqlparser.DDL
	for _, clause := range statement.Statements {
		switch {
		case clause.Action == sqlparser.RenameStr: // of the table, which the other clauses name
			renames = append(renames, clause)
		case !joinsCounter(steps, clause):
			steps = append(append(steps, clause), inlineConstraints(clause)...)
		}
	}
	return append(steps, renames...)
}

// These are the parser's unexported marks for the keys that may follow a column.
const (
	noInlineKey      sqlparser.ColumnKeyOption = 0
	inlinePrimaryKey sqlparser.ColumnKeyOption = 1
	inlineUnique     sqlparser.ColumnKeyOption = 3
	inlineUniqueKey  sqlparser.ColumnKeyOption = 4
)

// joinsCounter moves a primary key to the step that gives its column
// AUTO_INCREMENT, which cannot be without it for a moment.
func joinsCounter(steps []*sqlparser.DDL, clause *sqlparser.DDL) bool {
	key := clause.IndexSpec
	if key == nil || !strings.EqualFold(key.Type, sqlparser.PrimaryStr) || len(key.Fields) != 1 {
		return false
	}
	i := slices.IndexFunc(steps, func(step *sqlparser.DDL) bool {
		column := definedColumn(step)
		return column != nil && bool(column.Type.Autoincrement) && column.Name.Equal(key.Fields[0].Column)
	})
	if i >= 0 {
		definedColumn(steps[i]).Type.KeyOpt = inlinePrimaryKey
	}
	return i >= 0
}

func definedColumn(clause *sqlparser.DDL) *sqlparser.ColumnDefinition {
	if clause.ColumnAction == "" || clause.TableSpec == nil || len(clause.TableSpec.Columns) != 1 {
		return nil
	}
	return clause.TableSpec.Columns[0]
}

// inlineConstraints returns a step for a column's CHECK and REFERENCES, which the
// engine would apply before the column is there, or pass over; and for its UNIQUE,
// which the engine would name after the column even if that name is taken.
func inlineConstraints(clause *sqlparser.DDL) (steps []*sqlparser.DDL) {
	column := definedColumn(clause)
	if column == nil {
		return nil
	}
	clause.ConstraintAction, clause.TableSpec.Constraints = "", nil
	add := func(constraint *sqlparser.ConstraintDefinition) {
		steps = append(steps, &sqlparser.DDL{
			Action: sqlparser.AlterStr, ConstraintAction: sqlparser.AddStr, Table: clause.Table,
			TableSpec: &sqlparser.TableSpec{Constraints: []*sqlparser.ConstraintDefinition{constraint}},
		})
	}
	isUnique := column.Type.KeyOpt == inlineUnique || column.Type.KeyOpt == inlineUniqueKey
	if isUnique && !bool(column.Type.Autoincrement) { // a counter cannot be without its key for a moment
		column.Type.KeyOpt = noInlineKey
		key := &sqlparser.IndexSpec{Action: sqlparser.CreateStr, Type: sqlparser.UniqueStr, Fields: []*sqlparser.IndexField{{Column: column.Name}}}
		steps = append(steps, &sqlparser.DDL{Action: sqlparser.AlterStr, Table: clause.Table, IndexSpec: key})
	}
	if column.Type.Constraint != nil {
		add(column.Type.Constraint)
	}
	if column.Type.ForeignKeyDef != nil {
		key := *column.Type.ForeignKeyDef
		key.Source = sqlparser.Columns{column.Name}
		add(&sqlparser.ConstraintDefinition{Details: &key})
	}
	return steps
}

// tidyDefinitions puts columns and constraints the way that the engine takes them.
func tidyDefinitions(statement sqlparser.Statement) {
	switch s := statement.(type) {
	case *sqlparser.AlterTable:
		for _, clause := range s.Statements {
			tidyDefinitions(clause)
		}
	case *sqlparser.DDL:
		if s.TableSpec == nil {
			return
		}
		for _, column := range s.TableSpec.Columns {
			if strings.EqualFold(column.Type.Type, "time") { // the engine's always has microseconds
				column.Type.Length = nil
			}
		}
		for _, constraint := range s.TableSpec.Constraints {
			if key, ok := constraint.Details.(*sqlparser.ForeignKeyDefinition); ok && constraint.Name == "" {
				constraint.Name = key.Index
			}
		}
	}
}
