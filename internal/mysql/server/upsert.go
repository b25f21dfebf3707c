package server

import (
	"slices"
	"strconv"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// The usual way to merge new sketches into stored ones is
//
//	INSERT INTO reach SELECT ... ON DUPLICATE KEY UPDATE s = distinct_union(s, VALUES(s))
//
// but the engine knows VALUES() only after a list of rows. It does know the
// columns of a derived table, so the SELECT is made into one.

const incoming = "_lastseen_incoming"

func incomingColumn(position int) sqlparser.ColIdent {
	return sqlparser.NewColIdent(incoming + strconv.Itoa(position+1))
}

func rewriteUpsert(ctx *sql.Context, tables sql.DatabaseProvider, statement sqlparser.Statement) error {
	insert, ok := statement.(*sqlparser.Insert)
	if !ok {
		return nil
	}
	source, isSelect := insert.Rows.(sqlparser.SelectStatement)
	var uses []*sqlparser.ValuesFuncExpr
	for _, assignment := range insert.OnDup {
		_ = sqlparser.Walk(func(node sqlparser.SQLNode) (bool, error) {
			if use, ok := node.(*sqlparser.ValuesFuncExpr); ok {
				uses = append(uses, use)
			}
			return true, nil
		}, assignment.Expr)
	}
	if !isSelect || len(uses) == 0 {
		return nil
	}
	if len(insert.Columns) == 0 {
		name := insert.Table.Name.String()
		target, found, err := tables.AllDatabases(ctx)[0].GetTableInsensitive(ctx, name)
		if !found {
			return err // the engine reports a missing table
		}
		for _, column := range target.Schema(ctx) {
			insert.Columns = append(insert.Columns, sqlparser.NewColIdent(column.Name))
		}
	}
	for _, use := range uses {
		position := slices.IndexFunc(insert.Columns, use.Name.Name.Equal)
		if position < 0 {
			return sql.ErrUnknownColumn.New(use.Name.Name.String(), "the inserted columns")
		}
		use.Name = &sqlparser.ColName{Qualifier: sqlparser.TableName{Name: sqlparser.NewTableIdent(incoming)}, Name: incomingColumn(position)}
	}
	derived := &sqlparser.Subquery{Select: source}
	for position := range insert.Columns {
		derived.Columns = append(derived.Columns, incomingColumn(position))
	}
	insert.Rows = &sqlparser.Select{
		SelectExprs: sqlparser.SelectExprs{&sqlparser.StarExpr{}},
		From:        sqlparser.TableExprs{&sqlparser.AliasedTableExpr{Expr: derived, As: sqlparser.NewTableIdent(incoming)}},
	}
	return nil
}
