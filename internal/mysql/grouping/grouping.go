// Package grouping runs GROUP BY for go-mysql-server.
//
// The engine's own version reads rows in one goroutine and folds them in
// another. When folding fails with over 512 rows to go, the reader waits for ever
// on a full channel. This one does both in the caller's goroutine, so that a bad
// row ends the statement at once, and it lets go of each group as it is sent.
package grouping

import (
	"errors"
	"io"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression/function/aggregation"
	"github.com/dolthub/go-mysql-server/sql/hash"
	"github.com/dolthub/go-mysql-server/sql/plan"
)

// Build returns the rows of a GROUP BY, or nil for one that the engine should
// run itself: one without keys, or with keys of an integrator's own type.
func Build(ctx *sql.Context, builder sql.NodeExecBuilder, node *plan.GroupBy, outer sql.Row) (sql.RowIter, error) {
	if len(node.GroupByExprs) == 0 {
		return nil, nil
	}
	g := &groups{keys: node.GroupByExprs}
	for _, key := range g.keys {
		typ := key.Type(ctx)
		if _, extended := typ.(sql.ExtendedType); extended {
			return nil, nil
		}
		g.keySchema = append(g.keySchema, &sql.Column{Type: typ})
	}
	for _, output := range node.SelectDeps {
		aggregate, ok := output.(sql.Aggregation)
		if !ok {
			aggregate = aggregation.NewFirst(output)
		}
		g.outputs = append(g.outputs, aggregate)
	}
	var err error
	if g.source, err = builder.Build(ctx, node.Child, outer); err != nil {
		return nil, err
	}
	return g, nil
}

type groups struct {
	source    sql.RowIter
	keys      []sql.Expression
	keySchema sql.Schema
	outputs   []sql.Aggregation

	folded bool
	// buffers has one entry for each output of each group not yet sent, with
	// the groups in the order they were met.
	buffers []sql.AggregationBuffer
	waiting int
}

func (g *groups) Next(ctx *sql.Context) (sql.Row, error) {
	if !g.folded {
		g.folded = true
		if err := g.fold(ctx); err != nil {
			g.waiting = 0
			return nil, err
		}
	}
	if g.waiting == 0 {
		return nil, io.EOF
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	row := make(sql.Row, len(g.outputs))
	for i := range row {
		var err error
		if row[i], err = g.buffers[i].Eval(ctx); err != nil {
			return nil, err
		}
	}
	g.waiting--
	g.release(ctx, len(row))
	return row, nil
}

func (g *groups) fold(ctx *sql.Context) error {
	starts := map[uint64]int{}
	key := make(sql.Row, len(g.keys))
	for {
		row, err := g.source.Next(ctx)
		if errors.Is(err, io.EOF) {
			return nil
		}
		for i := 0; i < len(key) && err == nil; i++ {
			key[i], err = g.keys[i].Eval(ctx, row)
		}
		if err != nil {
			return err
		}
		// The engine's hash knows its collations, and is what it groups by.
		name, err := hash.HashOf(ctx, g.keySchema, key)
		if err != nil {
			return err
		}
		start, known := starts[name]
		if !known {
			start = len(g.buffers)
			starts[name] = start
			if err := g.addGroup(ctx); err != nil {
				return err
			}
		}
		for _, buffer := range g.buffers[start : start+len(g.outputs)] {
			if err := buffer.Update(ctx, row); err != nil {
				return err
			}
		}
	}
}

func (g *groups) addGroup(ctx *sql.Context) error {
	for _, output := range g.outputs {
		buffer, err := output.NewBuffer(ctx)
		if err != nil {
			return err
		}
		g.buffers = append(g.buffers, buffer)
	}
	g.waiting++
	return nil
}

// release disposes of the first n buffers.
func (g *groups) release(ctx *sql.Context, n int) {
	for _, buffer := range g.buffers[:n] {
		buffer.Dispose(ctx)
	}
	clear(g.buffers[:n])
	g.buffers = g.buffers[n:]
}

func (g *groups) Close(ctx *sql.Context) error {
	g.release(ctx, len(g.buffers))
	return g.source.Close(ctx)
}
