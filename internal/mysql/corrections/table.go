package corrections

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/lastseen-sql/lastseen/internal/mysql/grouping"
)

// A correction names a fault, and sets the field for the stage that mends it.
type correction struct {
	fault string

	parameters func(*mysql.PrepareData)
	// step runs one node of a plan, or returns nil to leave it to the engine.
	step    func(ctx *sql.Context, engine sql.NodeExecBuilder, node sql.Node, outer sql.Row) (sql.RowIter, error)
	result  func(*sqltypes.Result)
	failure func(cause error, sent *mysql.SQLError)
}

// table is in the order that a statement meets the corrections.
var table = []correction{
	{fault: "times sent in binary form lose their leading zeros", parameters: padTimes},
	{fault: "GROUP BY hangs after an error", step: groupBy},
	{fault: "an OK with a short remark is malformed", result: dropShortInfo},
	{fault: "a column's name may be huge, or not UTF-8", result: tidyNames},
	{fault: "errors lack their numbers and states", failure: number},
	{fault: "a message may hold a whole value", failure: shortenMessage},
}

func groupBy(ctx *sql.Context, engine sql.NodeExecBuilder, node sql.Node, outer sql.Row) (sql.RowIter, error) {
	if group, ok := node.(*plan.GroupBy); ok {
		return grouping.Build(ctx, engine, group, outer)
	}
	return nil, nil
}
