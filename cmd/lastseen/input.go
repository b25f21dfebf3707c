package main

import (
	"github.com/spf13/cobra"

	"github.com/lastseen-sql/lastseen/internal/cli/progress"
	"github.com/lastseen-sql/lastseen/internal/reader"
)

// addReaderFlags gives a command the flags that say how files are read.
func addReaderFlags(cmd *cobra.Command, options *reader.Options) {
	options.AddFlags(cmd.Flags())
	for flag, words := range reader.FlagChoices {
		completeFlag(cmd, flag, words...)
	}
}

// startReading finds the files and starts a progress bar over them.
func startReading(cmd *cobra.Command, patterns []string, options *reader.Options) ([]string, *progress.Bar, error) {
	options.Stdin = cmd.InOrStdin()
	paths, size, err := reader.Expand(patterns, options.Stdin)
	if err != nil {
		return nil, nil, err
	}
	bar := progress.Start(cmd.ErrOrStderr(), "reading", size, progress.Bytes)
	options.Progress = bar.Add
	return paths, bar, nil
}

// notifyReport tells the user what the reader skipped or assumed.
func notifyReport(cmd *cobra.Command, report *reader.Report) {
	for _, note := range report.Notes() {
		notify(cmd, "%s", note)
	}
}
