package store

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// Build runs the steps of a plan that the engine would get wrong on this store,
// and returns nil for all others.
func Build(ctx *sql.Context, engine sql.NodeExecBuilder, node sql.Node, outer sql.Row) (sql.RowIter, error) {
	switch node := node.(type) {
	case *plan.InsertInto:
		if spooled := spoolSelfInsert(ctx, node); spooled != nil {
			return engine.Build(ctx, spooled, outer)
		}
	case *plan.TriggerExecutor:
		return nil, checkTrigger(ctx, node)
	case *plan.TableCopier:
		if create, ok := node.Destination.(*plan.CreateTable); ok {
			return checkCreateAs(ctx, create, node.Source.Schema(ctx))
		}
	case *plan.AddColumn:
		// The engine would go on to write the default into each row.
		if target, ok := node.Table.(sql.TableNode); ok {
			if ours, ok := sql.GetUnderlyingTable(target.UnderlyingTable()).(*table); ok {
				return done(), ours.AddColumn(ctx, node.Column(), node.Order(ctx))
			}
		}
	}
	return nil, nil
}

func done() sql.RowIter { return sql.RowsToRowIter(sql.NewRow(types.NewOkResult(0))) }

// checkCreateAs goes before CREATE TABLE ... AS. The engine would add the rows
// to a table that exists, and fills columns by position after sorting them by name.
func checkCreateAs(ctx *sql.Context, create *plan.CreateTable, selected sql.Schema) (sql.RowIter, error) {
	s, err := enterToWrite(ctx)
	if err != nil {
		return nil, err
	}
	if create.IfNotExists() && sql.ErrTableAlreadyExists.Is(s.checkFree(ctx, create.Name())) {
		return done(), nil
	}
	sameName := func(a, b *sql.Column) bool { return strings.EqualFold(a.Name, b.Name) }
	if !slices.EqualFunc(create.PkSchema().Schema, selected, sameName) {
		return nil, Unsupported("CREATE TABLE ... AS whose declared columns are not the first ones selected: use CREATE TABLE, then INSERT ... SELECT")
	}
	return nil, nil
}
