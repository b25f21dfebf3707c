// Package sample makes up visits to a web site, the same ones every time.
package sample

import (
	"bufio"
	"context"
	"io"
	"math/rand/v2"
	"strconv"
	"time"
)

// pages lists a page once for each share of the visits it gets. The
// audience is the percentage of all visitors who ever go there.
var pages = []struct {
	path     string
	audience uint64
}{
	{"/", 100}, {"/", 100}, {"/", 100}, {"/", 100},
	{"/docs", 15}, {"/docs", 15}, {"/docs", 15},
	{"/blog", 100}, {"/blog", 100},
	{"/pricing", 40},
}

// Month writes visits in March 2026 as CSV, in time order.
func Month(ctx context.Context, w io.Writer, rows int64) error {
	const span = 31 * 24 * 60 * 60
	start := time.Date(2026, time.March, 1, 0, 0, 0, 0, time.UTC)
	random := rand.NewPCG(2026, 3)
	out := bufio.NewWriterSize(w, 64<<10)
	line := []byte("at,visitor,page\n")
	for row := range rows {
		if _, err := out.Write(line); err != nil {
			return err
		}
		if row%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		page := pages[random.Uint64()%uint64(len(pages))]
		// Two draws favour the low numbers, who become the regular visitors.
		reach := 1 + random.Uint64()%(1+uint64(rows)/100*page.audience)
		visitor := 1 + random.Uint64()%reach

		at := start.Add(time.Duration(row*span/rows) * time.Second)
		line = at.AppendFormat(line[:0], time.RFC3339)
		line = strconv.AppendUint(append(line, ",u"...), visitor, 10)
		line = append(append(append(line, ','), page.path...), '\n')
	}
	if _, err := out.Write(line); err != nil {
		return err
	}
	return out.Flush()
}
