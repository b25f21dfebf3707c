package main

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/mysqltest"
)

// peakMiB returns the most memory that the server has had.
func (p process) peakMiB(tb testing.TB) float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.Process.Pid))
	if err != nil {
		tb.Skipf("needs Linux to read the peak memory: %v", err)
	}
	kibibytes, err := strconv.ParseFloat(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]), 64)
	if err != nil {
		tb.Fatal(err)
	}
	return kibibytes / 1024
}

// serveWide serves a table of that many rows, of so many bytes each.
func serveWide(tb testing.TB, budget string, rows, width int) (process, mysqltest.Client) {
	path := newPath(tb)
	server := launch(tb, path, "", "--memory", budget)
	client := mysqltest.Dial(tb, server.address)
	client.Run("CREATE TABLE t (n INT PRIMARY KEY, s TEXT)")
	mysqltest.OpenFile(tb, path).Run(fmt.Sprintf("WITH RECURSIVE series(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM series WHERE n < %d) "+
		"INSERT INTO t SELECT n, printf('%%0%dd', n * 7919 %% %d) FROM series", rows-1, width, rows))
	return server, client
}

// outgrow runs statements whose rows are more than the budget. Each spills or fails.
func outgrow(c, other mysqltest.Client, rows int) {
	all, last := strconv.Itoa(rows), strconv.Itoa(rows-1)
	c.Want("SELECT CAST(s AS SIGNED) FROM t ORDER BY s LIMIT 1 OFFSET "+last, last)
	c.Want("SELECT count(*), max(n) FROM (SELECT count(*) AS n FROM t GROUP BY s) g", all+" 1")
	c.Run("UPDATE t SET s = concat(s, ' ')", "BEGIN")
	c.Refuses("SELECT distinct_exact(a.n * 1000000000 + b.n) FROM t a, (SELECT n FROM t LIMIT 9999) b", "Error 1037 (HY001): Out of memory")
	other.Want("SELECT n FROM t WHERE n < 2 ORDER BY s DESC", "1; 0")
	c.Want("SELECT count(*) FROM t WHERE s LIKE '% '", all)
	c.Run("COMMIT")
}

func TestStatementsKeepToTheBudget(t *testing.T) {
	const rows = 10_000
	server, c := serveWide(t, "32MiB", rows, 4000)
	outgrow(c, mysqltest.Dial(t, server.address), rows)
}

// BenchmarkMemory reports the peak over the budget, for a table several times its size.
func BenchmarkMemory(b *testing.B) {
	for _, budget := range []int{64, 256} {
		b.Run(fmt.Sprint(budget, "MiB"), func(b *testing.B) {
			rows := budget * 4000
			server, c := serveWide(b, fmt.Sprint(budget, "MiB"), rows, 600)
			for b.Loop() {
				outgrow(c, mysqltest.Dial(b, server.address), rows)
				if _, err := c.ExecContext(b.Context(), "SELECT * FROM t ORDER BY s"); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(server.peakMiB(b)/float64(budget), "peak/budget")
		})
	}
}
