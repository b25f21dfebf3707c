package corrections

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	ast "github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/lastseen-sql/lastseen/internal/mysql/corrections/query"
	"github.com/lastseen-sql/lastseen/internal/mysql/corrections/scalar"
	"github.com/lastseen-sql/lastseen/internal/mysql/corrections/trigger"
)

func triggerHost(planner *query.Planner) trigger.Host {
	return trigger.Host{
		Planner: planner,
		Correct: func(ctx *sql.Context, planner *query.Planner, statement ast.Statement) ast.Statement {
			r := rewriter{ctx: ctx, planner: planner}
			return planSelects(r, planExpressions(r, nameIncoming(r, statement)))
		},
		Assign: func(ctx *sql.Context, value *scalar.Expr, name string, to sql.Type) sql.Expression {
			return assign(ctx, value, expression.NewGetField(0, to, name, true))
		},
	}
}

func takeTriggerBody(r rewriter, statement ast.Statement) ast.Statement {
	if create, ok := statement.(*ast.DDL); ok && create.TriggerSpec != nil && create.TriggerSpec.Body != nil {
		create.TriggerSpec.Body = triggerHost(r.planner).Body(r.parseAgain)
	}
	return statement
}

func fireTriggers(ctx *sql.Context, run runner, node sql.Node, outer sql.Row) (sql.RowIter, error) {
	return triggerHost(run.planner).Step(ctx, run, node, outer)
}
