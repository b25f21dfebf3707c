package corrections

import (
	"strings"

	ast "github.com/dolthub/vitess/go/vt/sqlparser"
)

// withoutUsing spells USING and NATURAL as ON, and gives the shared columns a table wherever the parts name them without one.
func (c change) withoutUsing(tables ast.TableExprs, parts ...ast.SQLNode) {
	owners := map[string]ast.TableName{}
	for _, table := range tables {
		c.spellJoins(table, owners)
	}
	for _, part := range parts {
		for _, name := range c.outsideSubqueries(part) {
			if owner, ok := owners[name.Name.Lowered()]; ok && name.Qualifier.IsEmpty() {
				name.Qualifier = owner
			}
		}
	}
}

func (c change) spellJoins(table ast.TableExpr, owners map[string]ast.TableName) {
	switch table := table.(type) {
	case *ast.ParenTableExpr:
		for _, inner := range table.Exprs {
			c.spellJoins(inner, owners)
		}
	case *ast.JoinTableExpr:
		c.spellJoins(table.LeftExpr, owners)
		c.spellJoins(table.RightExpr, owners)
		c.spellJoin(table, owners)
	}
}

func (c change) spellJoin(join *ast.JoinTableExpr, owners map[string]ast.TableName) {
	kind, natural := strings.CutPrefix(join.Join, "natural ")
	if !natural && len(join.Condition.Using) == 0 {
		return
	}
	left, right := c.columnsOf(join.LeftExpr), c.columnsOf(join.RightExpr)
	var on ast.Expr = ast.BoolVal(true)
	shared := 0
	for _, a := range left {
		b := firstNamed(right, a.Name)
		if b == nil || firstNamed(left, a.Name) != a || !natural && join.Condition.Using.FindColumn(a.Name) < 0 {
			continue
		}
		if owner, ok := owners[a.Name.Lowered()]; ok && len(allNamed(left, a.Name)) > 1 { // of an earlier USING
			a = &ast.ColName{Qualifier: owner, Name: a.Name}
		}
		on, shared = &ast.AndExpr{Left: on, Right: &ast.ComparisonExpr{Left: a, Operator: ast.EqualStr, Right: b}}, shared+1
		owners[a.Name.Lowered()] = a.Qualifier
		if kind == ast.RightJoinStr {
			owners[a.Name.Lowered()] = b.Qualifier
		}
	}
	if shared >= len(join.Condition.Using) { // or else the engine says which is missing
		join.Join, join.Condition = kind, ast.JoinCondition{On: on}
	}
}

// columnsOf gives each column with the name of its table.
func (c change) columnsOf(tables ast.TableExpr) (all []*ast.ColName) {
	for _, table := range c.change(c.with, tables).tables {
		for _, name := range c.planner.ColumnNames(c.ctx, c.with, table) {
			all = append(all, &ast.ColName{Qualifier: ast.TableName{Name: nameOf(table)}, Name: ast.NewColIdent(name)})
		}
	}
	return all
}

func nameOf(table *ast.AliasedTableExpr) ast.TableIdent {
	if stored, ok := table.Expr.(ast.TableName); ok && table.As.IsEmpty() {
		return stored.Name
	}
	return table.As
}

func allNamed(among []*ast.ColName, name ast.ColIdent) (found []*ast.ColName) {
	for _, column := range among {
		if column.Name.Equal(name) {
			found = append(found, column)
		}
	}
	return found
}

func firstNamed(among []*ast.ColName, name ast.ColIdent) *ast.ColName {
	if found := allNamed(among, name); len(found) > 0 {
		return found[0]
	}
	return nil
}
