package corrections

import (
	"context"

	"github.com/dolthub/go-mysql-server/sql"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/lastseen-sql/lastseen/internal/mysql/corrections/query"
	"github.com/lastseen-sql/lastseen/internal/mysql/corrections/scalar"
)

// planDefinitions takes the conditions and defaults that ALTER TABLE applies to a table's rows.
func planDefinitions(r rewriter, statement ast.Statement) ast.Statement {
	switch s := statement.(type) {
	case *ast.AlterTable:
		for _, clause := range s.Statements {
			planDefinitions(r, clause)
		}
	case *ast.DDL:
		if s.Action != ast.AlterStr || s.TableSpec == nil {
			break
		}
		for _, column := range s.TableSpec.Columns {
			column.Type.Default = r.definition(column.Type.Default)
		}
		for _, constraint := range s.TableSpec.Constraints {
			if check, ok := constraint.Details.(*ast.CheckConstraintDefinition); ok {
				check.Expr = r.definition(check.Expr)
			}
		}
	}
	return statement
}

// ParseSimple is how the engine reads a table's CHECK or default, as a SELECT of it.
func (p rewriting) ParseSimple(text string) (ast.Statement, error) {
	statement, err := p.Parser.ParseSimple(text)
	if s, ok := statement.(*ast.Select); ok && len(s.SelectExprs) == 1 && len(s.From) == 0 {
		if only, ok := s.SelectExprs[0].(*ast.AliasedExpr); ok {
			only.Expr = rewriter{planner: p.planner}.definition(only.Expr)
		}
	}
	return statement, err
}

// definition leaves literals and CURRENT_TIMESTAMP, which the engine knows by their form.
func (r rewriter) definition(e ast.Expr) ast.Expr {
	inner := e
	brackets, bracketed := e.(*ast.ParenExpr)
	if bracketed {
		inner = brackets.Expr
	}
	_, done := inner.(ast.InjectedExpr) // the server runs each clause of an ALTER TABLE on its own
	columns := r.outsideSubqueries(e)
	if done || isPlain(inner) || !bracketed && len(columns) == 0 {
		return e
	}
	children := ast.Exprs{inner}
	for _, name := range columns {
		children = append(children, name)
	}
	injected := ast.InjectedExpr{Expression: injectedDefinition{r.planner, children}, Children: children}
	if bracketed {
		return &ast.ParenExpr{Expr: injected}
	}
	return injected
}

// An injectedDefinition has the expression, then its columns.
type injectedDefinition struct {
	planner *query.Planner
	written ast.Exprs
}

func (d injectedDefinition) String() string { return ast.String(d.written[0]) }

func (d injectedDefinition) WithResolvedChildren(running context.Context, resolved []any) (any, error) {
	ctx := running.(*sql.Context)
	children, operands := make([]sql.Expression, len(resolved)), make([]query.Operand, len(resolved))
	for i, child := range resolved {
		children[i] = child.(sql.Expression)
		operands[i] = query.Operand{Written: d.written[i], Bound: children[i]}
	}
	planned, err := d.planner.Scalar(ctx, d.written[0], nil, operands[1:], func() bool { return false })
	if err != nil {
		return nil, err
	}
	return definition{Expression: children[0], columns: children[1:], planned: scalar.ForVariable(planned.Planned)}, nil
}

// A definition is the engine's expression, whose text is stored and shown, with our value.
type definition struct {
	sql.Expression
	columns []sql.Expression
	planned *scalar.Expr
}

func (d definition) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	values := make(sql.Row, len(d.columns))
	for i, column := range d.columns {
		v, err := column.Eval(ctx, row)
		if err != nil {
			return nil, err
		}
		values[i] = scalar.TypeOf(column.Type(ctx)).Stored(ctx, v)
	}
	return d.planned.Eval(ctx, values)
}

func (d definition) Children() []sql.Expression {
	return append([]sql.Expression{d.Expression}, d.columns...)
}

func (d definition) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	return definition{Expression: children[0], columns: children[1:], planned: d.planned}, nil
}
