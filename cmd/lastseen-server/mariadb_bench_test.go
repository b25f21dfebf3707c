package main

import (
	"bufio"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/go-sql-driver/mysql"
	"golang.org/x/sync/errgroup"

	"github.com/lastseen-sql/lastseen/internal/testkit/mysqltest"
)

// These benchmarks give both servers the same work in turn, and report our time
// over MariaDB's. It has InnoDB's defaults, which sync each commit, but room for
// all its rows in memory and in its log.

var benchRows = flag.Int("rows", 2_000_000, "the rows in the benchmarks beside MariaDB")

const visitsTable = "CREATE TABLE visits (page VARCHAR(40), visitor BIGINT, at DATETIME)"

// A pair has our server first, and MariaDB second.
type pair [2]string

func startPair(b *testing.B) pair {
	return pair{
		launch(b, newPath(b), "").address,
		mysqltest.MariaDB(b, "analytics", "--innodb-buffer-pool-size=1G", "--innodb-log-file-size=512M", "--character-set-server=utf8mb4"),
	}
}

func dialAnalytics(b *testing.B, address string) mysqltest.Client {
	client := mysqltest.Dial(b, address)
	client.Run("USE analytics")
	return client
}

// compare times the two sides in turn, and reports the medians. prepare returns the work to time.
func compare(b *testing.B, prepare func(side int) func()) {
	var ours, theirs, ratios []float64
	for b.Loop() {
		var seconds [2]float64
		for side := range seconds {
			work := prepare(side)
			started := time.Now()
			work()
			seconds[side] = time.Since(started).Seconds()
		}
		ours, theirs, ratios = append(ours, seconds[0]), append(theirs, seconds[1]), append(ratios, seconds[0]/seconds[1])
	}
	b.ReportMetric(0, "ns/op")
	for unit, figures := range map[string][]float64{"lastseen-s": ours, "mariadb-s": theirs, "lastseen/mariadb": ratios} {
		slices.Sort(figures)
		b.ReportMetric(figures[len(figures)/2], unit)
	}
}

// writeVisits writes 30 days of visits to 100 pages, a fifth of them repeats, and
// returns the statement that loads them.
func writeVisits(b *testing.B) string {
	path := filepath.ToSlash(filepath.Join(b.TempDir(), "visits.csv"))
	file, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	out, rows := bufio.NewWriter(file), int64(*benchRows)
	for n := range rows {
		visitor := n % (rows * 4 / 5) * 2654435761 % 4294967311
		fmt.Fprintf(out, "/page/%d,%d,%s\n", visitor%100, visitor, time.Unix(1772323200+n*30*86400/rows, 0).UTC().Format(time.DateTime))
	}
	if err := out.Flush(); err != nil {
		b.Fatal(err)
	}
	mysql.RegisterLocalFile(path)
	return "LOAD DATA LOCAL INFILE '" + path + "' INTO TABLE visits FIELDS TERMINATED BY ','"
}

func BenchmarkMariaDBLoad(b *testing.B) {
	servers, load := startPair(b), writeVisits(b)
	compare(b, func(side int) func() {
		client := dialAnalytics(b, servers[side])
		client.Run("DROP TABLE IF EXISTS visits", visitsTable)
		return func() { client.Run(load) }
	})
	for _, address := range servers {
		dialAnalytics(b, address).Want("SELECT count(*) FROM visits", fmt.Sprint(*benchRows))
	}
}

func BenchmarkMariaDBGroups(b *testing.B) {
	servers, load := startPair(b), writeVisits(b)
	var queries [2]func()
	for side, count := range []string{"distinct_count(distinct_window(visitor, at))", "count(DISTINCT visitor)"} {
		client := dialAnalytics(b, servers[side])
		client.Run(visitsTable, load)
		queries[side] = func() {
			rows, err := client.Rows("SELECT page, " + count + " FROM visits GROUP BY page")
			if len(rows) != 100 {
				b.Fatalf("%d groups: %v", len(rows), err)
			}
		}
		queries[side]() // fills the caches
	}
	compare(b, func(side int) func() { return queries[side] })
}

func BenchmarkMariaDBCommits(b *testing.B) {
	const clients, each = 16, 500
	servers := startPair(b)
	compare(b, func(side int) func() {
		writers := make([]mysqltest.Client, clients)
		for i := range writers {
			writers[i] = dialAnalytics(b, servers[side])
		}
		writers[0].Run("DROP TABLE IF EXISTS visits", "CREATE TABLE visits (id BIGINT AUTO_INCREMENT PRIMARY KEY, page VARCHAR(40), visitor BIGINT, at DATETIME)")
		return func() {
			var group errgroup.Group
			for i, writer := range writers {
				group.Go(func() (err error) {
					defer writer.Close()
					for n := 0; n < each && err == nil; n++ {
						_, err = writer.ExecContext(b.Context(),
							fmt.Sprintf("INSERT INTO visits (page, visitor, at) VALUES ('/page/%d', %d, '2026-03-01 10:00:00')", i, n))
					}
					return err
				})
			}
			if err := group.Wait(); err != nil {
				b.Fatal(err)
			}
		}
	})
	for _, address := range servers {
		dialAnalytics(b, address).Want("SELECT count(*) FROM visits", fmt.Sprint(clients*each))
	}
}
