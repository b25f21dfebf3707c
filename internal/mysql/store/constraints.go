package store

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// The engine declares and lists constraints through these methods. It enforces
// CHECK itself, and references.go enforces foreign keys.

var (
	_ sql.CheckTable          = (*table)(nil)
	_ sql.CheckAlterableTable = (*table)(nil)
	_ sql.ForeignKeyTable     = (*table)(nil)
)

func (t *table) GetChecks(*sql.Context) ([]sql.CheckDefinition, error) {
	var checks []sql.CheckDefinition
	for _, c := range t.rules.Checks {
		checks = append(checks, sql.CheckDefinition{Name: c.Name, CheckExpression: c.Condition, Enforced: !c.NotEnforced})
	}
	return checks, nil
}

func (r *rules) checkIndex(name string) int {
	return slices.IndexFunc(r.Checks, func(c checkRule) bool { return strings.EqualFold(c.Name, name) })
}

func (t *table) CreateCheck(ctx *sql.Context, wanted *sql.CheckDefinition) error {
	// One that cannot be read back would stop every change to the table.
	if _, err := parseCondition(wanted.CheckExpression); err != nil {
		return Unsupported("the CHECK condition %s", wanted.CheckExpression)
	}
	return t.session.changeRules(ctx, t.name, func(r *rules) error {
		name := wanted.Name
		if r.checkIndex(name) >= 0 {
			return mysql.NewSQLError(1826, mysql.SSUnknownSQLState, "Duplicate CHECK constraint name '%s'", name)
		}
		for n := 1; name == "" || r.checkIndex(name) >= 0; n++ {
			name = fmt.Sprintf("%s_chk_%d", t.name, n)
		}
		r.Checks = append(r.Checks, checkRule{Name: name, Condition: wanted.CheckExpression, NotEnforced: !wanted.Enforced})
		return nil
	})
}

func parseCondition(condition string) (sqlparser.Statement, error) {
	return sqlparser.Parse("SELECT " + condition)
}

func (t *table) DropCheck(ctx *sql.Context, name string) error {
	return t.session.changeRules(ctx, t.name, func(r *rules) error {
		r.Checks = slices.DeleteFunc(r.Checks, func(c checkRule) bool { return strings.EqualFold(c.Name, name) })
		return nil
	})
}

func (t *table) GetDeclaredForeignKeys(*sql.Context) ([]sql.ForeignKeyConstraint, error) {
	return t.session.foreignKeys(func(child *object, _ foreignKey) bool { return strings.EqualFold(child.name, t.name) }), nil
}

func (t *table) GetReferencedForeignKeys(*sql.Context) ([]sql.ForeignKeyConstraint, error) {
	return t.session.foreignKeys(func(_ *object, fk foreignKey) bool { return strings.EqualFold(fk.Parent, t.name) }), nil
}

// foreignKeys has none while the engine plans a change of rows, or it would enforce them.
func (s *Session) foreignKeys(wanted func(child *object, fk foreignKey) bool) []sql.ForeignKeyConstraint {
	if s.statement.intent == intentChange && !s.statement.running || s.statement.intent == intentUndeclared {
		return nil
	}
	var found []sql.ForeignKeyConstraint
	for _, child := range s.catalog.withForeignKeys {
		for _, fk := range child.rules.ForeignKeys {
			if wanted(child, fk) {
				found = append(found, sql.ForeignKeyConstraint{
					Name: fk.Name, Database: s.store.name, Table: child.name, Columns: slices.Clone(fk.Columns),
					ParentDatabase: s.store.name, ParentTable: fk.Parent, ParentColumns: slices.Clone(fk.ParentColumns),
					OnDelete: fk.OnDelete, OnUpdate: fk.OnUpdate, IsResolved: true,
				})
			}
		}
	}
	return found
}

func storedForeignKey(fk sql.ForeignKeyConstraint) foreignKey {
	return foreignKey{
		Name: fk.Name, Columns: fk.Columns, Parent: fk.ParentTable, ParentColumns: fk.ParentColumns, OnDelete: fk.OnDelete, OnUpdate: fk.OnUpdate,
	}
}

func (r *rules) foreignKeyIndex(name string) int {
	return slices.IndexFunc(r.ForeignKeys, func(fk foreignKey) bool { return strings.EqualFold(fk.Name, name) })
}

func (t *table) AddForeignKey(ctx *sql.Context, fk sql.ForeignKeyConstraint) error {
	if !t.session.store.HasDatabase(ctx, fk.ParentDatabase) {
		return sql.ErrDatabaseNotFound.New(fk.ParentDatabase)
	}
	return t.session.changeRules(ctx, t.name, func(r *rules) error {
		r.ForeignKeys = append(r.ForeignKeys, storedForeignKey(fk))
		return nil
	})
}

func (t *table) UpdateForeignKey(ctx *sql.Context, name string, fk sql.ForeignKeyConstraint) error {
	return t.session.changeRules(ctx, t.name, func(r *rules) error {
		i := r.foreignKeyIndex(name)
		if i < 0 {
			return sql.ErrForeignKeyNotFound.New(name, t.name)
		}
		r.ForeignKeys[i] = storedForeignKey(fk)
		return nil
	})
}

func (t *table) DropForeignKey(ctx *sql.Context, name, _, _ string) error {
	return t.session.changeRules(ctx, t.name, func(r *rules) error {
		i := r.foreignKeyIndex(name)
		if i < 0 {
			return sql.ErrForeignKeyNotFound.New(name, t.name)
		}
		r.ForeignKeys = slices.Delete(r.ForeignKeys, i, i+1)
		return nil
	})
}

func (t *table) CreateIndexForForeignKey(ctx *sql.Context, wanted sql.IndexDef) error {
	return t.CreateIndex(ctx, wanted)
}

// GetForeignKeyEditor is how the engine looks for the parents of the rows that a
// table has when it gets a foreign key.
func (t *table) GetForeignKeyEditor(ctx *sql.Context) sql.ForeignKeyEditor {
	return struct {
		sql.TableEditor
		sql.IndexAddressable
	}{t.edit(ctx, false), t}
}
