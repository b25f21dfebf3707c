// Command nightly is an ETL job to run from cron. It brings one sketch for each
// page up to date with the table visits (visitor, at, page), in the same
// database, and prints each page's visitors of the last day, week and month.
//
//	DATABASE_URL=postgres://localhost/shop go run ./examples/nightly
package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"text/tabwriter"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/lastseen-sql/lastseen/engines/postgres"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	// A bare "postgres://" takes every setting from the PG* variables.
	url := cmp.Or(os.Getenv("DATABASE_URL"), "postgres://")
	if err := run(ctx, url, time.Now(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, url string, now time.Time, out io.Writer) error {
	// The first run reads every row. A night that fails is made up by the next.
	summary, err := postgres.Load(ctx, postgres.Job{
		From: url, Source: "visits", Item: "visitor", Time: "at", By: []string{"page"},
		Into: url, Target: "page_reach", Options: "resolution=1m, horizon=90d",
		Workers: 4, Incremental: true, Overlap: 6 * time.Hour,
	})
	if err != nil {
		return err
	}
	if summary.Warnings != "" {
		log.Print(summary.Warnings)
	}
	fmt.Fprintf(out, "read %d rows\n", summary.Rows)

	conn, err := pgx.Connect(ctx, url)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	return report(ctx, conn, now, out)
}

func report(ctx context.Context, conn *pgx.Conn, now time.Time, out io.Writer) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "page\tday\tweek\tmonth")

	var page string
	var visitors postgres.Column
	rows, _ := conn.Query(ctx, "SELECT coalesce(page, ''), sketch FROM page_reach ORDER BY 1")
	_, err := pgx.ForEachRow(rows, []any{&page, &visitors}, func() error {
		fmt.Fprintf(table, "\n%q", page)
		for _, days := range []int{1, 7, 30} {
			estimate, err := visitors.Count(now.AddDate(0, 0, -days).UnixMicro())
			if err != nil {
				return err
			}
			fmt.Fprintf(table, "\t%d", estimate.Count)
		}
		return nil
	})
	if err != nil {
		return err
	}
	fmt.Fprintln(table)
	return table.Flush()
}
