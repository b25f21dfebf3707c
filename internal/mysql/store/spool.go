package store

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"

	"github.com/lastseen-sql/lastseen/internal/mysql/spill"
)

// spoolSelfInsert returns a copy of an INSERT that reads all its rows before it
// writes one, or nil where there is no need. An INSERT that reads its own table
// would otherwise meet the rows that it has added, and might never end.
func spoolSelfInsert(ctx *sql.Context, insert *plan.InsertInto) sql.Node {
	target, err := plan.GetInsertable(insert.Destination)
	_, done := insert.Source.(spool)
	if done || err != nil || !reads(ctx, insert.Source, target.Name()) {
		return nil
	}
	return insert.WithSource(spool{insert.Source})
}

// planned is a node or an expression that hides its plan from the engine.
type planned interface{ Tables() []sql.Table }

// reads reports whether a plan may read the table, as any of SQLite's views may.
func reads(ctx *sql.Context, root sql.Node, name string) bool {
	found := false
	see := func(tables ...sql.Table) {
		for _, source := range tables {
			read, ours := sql.GetUnderlyingTable(source).(*table)
			found = found || ours && (read.isView || strings.EqualFold(read.name, name))
		}
	}
	transform.InspectWithOpaque(ctx, root, func(ctx *sql.Context, node sql.Node) bool {
		switch source := node.(type) {
		case planned:
			see(source.Tables()...)
		case sql.TableNode:
			see(source.UnderlyingTable())
		}
		if insert, ok := node.(*plan.InsertInto); ok { // its source is not its child
			found = found || reads(ctx, insert.Source, name)
		}
		if holder, ok := node.(sql.Expressioner); ok {
			for _, e := range holder.Expressions() {
				sql.Inspect(ctx, e, func(ctx *sql.Context, e sql.Expression) bool {
					switch e := e.(type) {
					case planned:
						see(e.Tables()...)
					case *plan.Subquery:
						found = found || reads(ctx, e.Query, name)
					}
					return !found
				})
			}
		}
		return !found
	})
	return found
}

type spool struct{ sql.Node }

var _ sql.ExecBuilderNode = spool{}

func (s spool) Children() []sql.Node { return []sql.Node{s.Node} }

func (spool) WithChildren(_ *sql.Context, children ...sql.Node) (sql.Node, error) {
	return spool{children[0]}, nil
}

func (s spool) BuildRowIter(ctx *sql.Context, builder sql.NodeExecBuilder, outer sql.Row) (sql.RowIter, error) {
	source, err := builder.Build(ctx, s.Node, outer)
	if err != nil {
		return nil, err
	}
	return spill.NewQueue(ctx).Drain(source)
}
