package main

import (
	"github.com/spf13/cobra"

	"github.com/lastseen-sql/lastseen/internal/cli/sample"
)

func newSampleCommand() *cobra.Command {
	var rows int64
	cmd := &cobra.Command{
		Use:   "sample",
		Short: "Write a generated CSV file of visits to try the other commands on",
		Long: `Write made-up visits to a web site in March 2026 as CSV, in time order, with the
columns at, visitor and page. The same --rows always gives the same file.`,
		Example: `  lastseen sample > visits.csv
  lastseen sample | lastseen count - --item visitor --time at --by page --last 1d --last 7d`,
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if rows < 0 {
				return usageErrorf("--rows is %d; it must be 0 or more", rows)
			}
			return sample.Write(cmd.Context(), cmd.OutOrStdout(), rows)
		},
	}
	cmd.Flags().Int64Var(&rows, "rows", 200_000, "how many visits to write")
	return cmd
}
