package main

import (
	"github.com/spf13/cobra"

	"github.com/lastseen-sql/lastseen/internal/cli/sample"
)

func newSampleCommand() *cobra.Command {
	var rows int64
	var year bool
	cmd := &cobra.Command{
		Use:   "sample",
		Short: "Write a generated CSV file of visits to try the other commands on",
		Long: `Write made-up visits to a web site in March 2026 as CSV, in time order, with the
columns at, visitor and page. The same --rows always gives the same file.

With --year it writes all of 2025 for a site that grows, with the further columns
country, ip and browser: something to try active users, calendars, pairs and
retention on.`,
		Example: `  lastseen sample > visits.csv
  lastseen sample | lastseen count - --item visitor --time at --by page --last 1d --last 7d
  lastseen sample --year | lastseen count - --item visitor --time at --per month`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if rows < 0 {
				return usageErrorf("--rows is %d; it must be 0 or more", rows)
			}
			if year {
				return sample.Year(cmd.Context(), cmd.OutOrStdout(), rows)
			}
			return sample.Month(cmd.Context(), cmd.OutOrStdout(), rows)
		},
	}
	cmd.Flags().Int64Var(&rows, "rows", 200_000, "how many visits to write")
	cmd.Flags().BoolVar(&year, "year", false, "write a whole year, with the columns country, ip and browser too")
	return cmd
}
