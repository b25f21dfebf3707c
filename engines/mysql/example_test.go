package mysql_test

import (
	"context"
	"fmt"

	sqle "github.com/dolthub/go-mysql-server"
	"github.com/dolthub/go-mysql-server/memory"
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/lastseen-sql/lastseen/engines/mysql"
)

func ExampleRegister() {
	provider := memory.NewDBProvider(memory.NewDatabase("app"))
	engine := sqle.NewDefault(provider)
	mysql.Register(engine)

	ctx := sql.NewContext(context.Background(), sql.WithSession(memory.NewSession(sql.NewBaseSession(), provider)))
	_, result, _, err := engine.Query(ctx, `
		SELECT distinct_count(distinct_window(visitor, at), '2026-03-02')
		FROM (VALUES ROW('a', '2026-03-01'), ROW('b', '2026-03-02'), ROW('b', '2026-03-03')) visits (visitor, at)`)
	if err != nil {
		panic(err)
	}
	fmt.Println(sql.RowIterToRows(ctx, result))
	// Output: [[1]] <nil>
}
