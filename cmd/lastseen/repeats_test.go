package main

import (
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

// Every flag of every command either gathers its values or refuses a second one.
func TestNoFlagDropsAValue(t *testing.T) {
	// These gather their values by hand, and the scripts see that they use them.
	gathering := []string{"since", "last", "dates"}
	refused := 0
	for _, cmd := range newRoot(func() {}).Commands() {
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			_, isList := flag.Value.(pflag.SliceValue)
			_, isSingle := flag.Value.(*singleValue)
			switch {
			case isSingle:
				refused++
			case !isList && !slices.Contains(gathering, flag.Name):
				t.Errorf("%s --%s may drop a value", cmd.Name(), flag.Name)
			}
		})
	}
	if refused == 0 {
		t.Error("no flag refuses a second value")
	}
}

func TestASecondValueIsRefused(t *testing.T) {
	for line, want := range map[string]int{
		"sample --rows 1 --rows 2":                        exitUsage,
		"sample --rows 1 --rows 1":                        exitOK,
		"count - --item a --time b --per day --per week":  exitUsage,
		"watch --item a --time b --window 1d --window 2d": exitUsage,
		"count - --tz UTC --tz Europe/Paris":              exitUsage,
		"sql --delimiter tab --delimiter bar":             exitUsage,
		"sql -f a.sql --file b.sql":                       exitUsage,
		"load --into postgres://u:secret@h/a --into b":    exitUsage,
	} {
		var messages strings.Builder
		status := run(t.Context(), strings.Fields(line), strings.NewReader(""), io.Discard, &messages)
		said := messages.String()
		if status != want || strings.Contains(said, "more than once") != (want == exitUsage) || strings.Contains(said, "secret") {
			t.Errorf("%s: status %d, and %q", line, status, said)
		}
	}
}
