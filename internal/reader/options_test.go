package reader

import (
	"io"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func TestFlagsAreUsedOrRefused(t *testing.T) {
	for flags, cause := range map[string]string{
		"--dates dmy --dates mdy":      `already given as "dmy"`,
		"--log-format none":            "single quotes",
		"--log-format $status$request": "cannot be told apart",
	} {
		set := pflag.NewFlagSet("test", pflag.ContinueOnError)
		set.SetOutput(io.Discard)
		new(Options).AddFlags(set)
		wantError(t, set.Parse(strings.Fields(flags)), cause)
	}
	for _, flags := range []string{"--no-header --header-line 2", "--input csv --log-format common"} {
		_, _, err := eventsOf(t, clean, flags, whoAt)
		wantError(t, err, "cannot both hold")
	}
}

func TestLimitEndsAFileEarly(t *testing.T) {
	const whole = "who,at\na,1\n"
	options := &Options{Limit: func(string) (int64, bool) { return int64(len(whole)), true }}
	if got, _, err := collect([]string{writeFile(t, "a.csv", whole+"b,2")}, options, whoAt); err != nil || got != "a 1970-01-01 00:00:01;" {
		t.Errorf("%q, %v", got, err)
	}
}

func TestGroupValuesAreTyped(t *testing.T) {
	for values, want := range map[string]string{
		"1||-2":                       "Int 1|<nil>|-2",
		"1|2.50":                      "Float 1|2.5",
		"True|false":                  "Bool true|false",
		"yes|no":                      "Text yes|no",
		"2021-03-20|21.03.2021":       "Date 2021-03-20|2021-03-21",
		"2021-03-20T01:00:00+01:00":   "Time 2021-03-20 00:00:00",
		"01/02/2021":                  "Text 01/02/2021",
		"20/03/2021|21/03/2021|never": "Text 20/03/2021|21/03/2021|never",
	} {
		column, err := new(Options).TypeValues("v", strings.Split(values, "|"))
		var cells []string
		for row := range column.Len() {
			cells = append(cells, cellText(&column, row))
		}
		if got := kindNames[column.Kind] + " " + strings.Join(cells, "|"); err != nil || got != want {
			t.Errorf("%s: %s, %v", values, got, err)
		}
	}
}
