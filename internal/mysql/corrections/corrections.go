// Package corrections mends go-mysql-server from outside, so that it answers as
// MariaDB does. table.go lists each fault with its remedy; this file has the
// points where a server applies them.
package corrections

import (
	sqle "github.com/dolthub/go-mysql-server"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"
)

// Parser wraps the parser that reads the client's text.
func Parser(inner sql.Parser) sql.Parser { return inner }

// NewEngine builds an engine with every correction. Its PriorityBuilder asks
// first, which may be nil, before it runs a step itself.
func NewEngine(rules *analyzer.Builder, first func(engine sql.NodeExecBuilder) sql.NodeExecBuilder) *sqle.Engine {
	engine := sqle.New(rules.Build(), nil)
	builder := engine.Analyzer.ExecBuilder
	steps := stepBuilder{engine: builder}
	if first != nil {
		steps.first = first(builder)
	}
	builder.PriorityBuilder = steps
	return engine
}

type stepBuilder struct{ first, engine sql.NodeExecBuilder }

func (b stepBuilder) Build(ctx *sql.Context, node sql.Node, outer sql.Row) (sql.RowIter, error) {
	if b.first != nil {
		rows, err := b.first.Build(ctx, node, outer)
		if rows != nil || err != nil {
			return rows, err
		}
	}
	for _, c := range table {
		if c.step == nil {
			continue
		}
		rows, err := c.step(ctx, b.engine, node, outer)
		if rows != nil || err != nil {
			return rows, err
		}
	}
	return nil, nil
}

// Parameters mends the values of a prepared statement before it runs.
func Parameters(prepared *mysql.PrepareData) {
	for _, c := range table {
		if c.parameters != nil {
			c.parameters(prepared)
		}
	}
}

// Result mends an OK, or the first batch of rows, before it is sent.
func Result(result *sqltypes.Result) {
	for _, c := range table {
		if c.result != nil {
			c.result(result)
		}
	}
}

// Error gives an error the number and state that MySQL would.
func Error(err error) *mysql.SQLError {
	numbered := *sql.CastSQLError(err)
	for _, c := range table {
		if c.failure != nil {
			c.failure(err, &numbered)
		}
	}
	return &numbered
}
