package reader

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // Windows and slim containers have no zone files

	"github.com/spf13/pflag"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/lastseen-sql/lastseen/internal/reader/csv"
	"github.com/lastseen-sql/lastseen/internal/reader/dates"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// Options settle what a file leaves open. With the zero value everything is
// detected, and times with no zone are UTC.
type Options struct {
	// Stdin is read for the path "-".
	Stdin io.Reader
	// Progress, if set, is told of the bytes read, from any goroutine.
	Progress func(bytes int64)

	skipBad  bool
	dates    string
	zone     *time.Location
	format   string
	encoding encoding.Encoding
	settings format.Settings
}

// FlagChoices lists the words that each flag of AddFlags takes, for completion.
var FlagChoices = map[string][]string{
	"dates":     {dates.DayFirst, dates.MonthFirst},
	"input":     {format.CSV, format.JSONL, format.Parquet, format.Log},
	"delimiter": {"comma", "semicolon", "tab", "bar"},
	"decimal":   {format.DecimalComma, format.DecimalPoint},
}

// AddFlags adds the flags that every command that reads files shares.
func (o *Options) AddFlags(flags *pflag.FlagSet) {
	flags.BoolVar(&o.skipBad, "skip-bad", false, "go on past rows that cannot be read, and report how many")
	flags.Func("dates", "the `ORDER` in dates like 01/02/2021: dmy or mdy (default: as the column shows)", choice("dates", &o.dates))
	flags.Func("tz", "the `ZONE` of times that have none, such as Europe/Paris, +05:30 or Local (default UTC)", o.setZone)
	flags.Func("input", "the input's `FORMAT`: csv, jsonl, parquet or log (default: detected)", choice("input", &o.format))
	flags.Func("delimiter", "the `CHARACTER` between fields, or comma, semicolon, tab or bar (default: detected)", o.setDelimiter)
	flags.Func("encoding", "the input's `ENCODING`, such as shift_jis (default: UTF-8, UTF-16 or Windows-1252)", o.setEncoding)
	flags.Func("header-line", "the `LINE` that holds the column names (default: detected)", o.setHeaderLine)
	flags.Func("decimal", "the decimal `MARK` in numbers: comma or point (default: detected)", choice("decimal", &o.settings.Decimal))
}

func choice(flag string, into *string) func(string) error {
	return func(word string) error {
		*into = strings.ToLower(word)
		if !slices.Contains(FlagChoices[flag], *into) {
			return fmt.Errorf("use one of %s", strings.Join(FlagChoices[flag], ", "))
		}
		return nil
	}
}

func (o *Options) setZone(name string) (err error) {
	if seconds, ok := dates.ParseOffset(name); ok {
		o.zone = time.FixedZone(name, seconds)
	} else if o.zone, err = time.LoadLocation(name); err != nil {
		return errors.New("use a zone such as America/New_York, an offset such as +05:30, UTC or Local")
	}
	return nil
}

func (o *Options) setDelimiter(text string) error {
	named := slices.Index(FlagChoices["delimiter"], strings.ToLower(text))
	switch {
	case named >= 0:
		o.settings.Delimiter = csv.Delimiters[named]
	case text == `\t`:
		o.settings.Delimiter = '\t'
	case len(text) == 1 && text[0] < 0x80 && !strings.ContainsAny(text, "\"\r\n"):
		o.settings.Delimiter = text[0]
	default:
		return errors.New("use one ASCII character, or comma, semicolon, tab or bar")
	}
	return nil
}

func (o *Options) setEncoding(name string) (err error) {
	if o.encoding, err = htmlindex.Get(name); err != nil {
		return errors.New("use a name such as utf-8, utf-16le, windows-1251, shift_jis or gbk")
	}
	return nil
}

func (o *Options) setHeaderLine(text string) (err error) {
	o.settings.HeaderLine, err = strconv.ParseInt(text, 10, 64)
	if err != nil || o.settings.HeaderLine < 1 {
		return errors.New("use a line number, from 1")
	}
	return nil
}
