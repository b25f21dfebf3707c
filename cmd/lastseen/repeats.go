package main

import (
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// singleValue notes what a flag that holds one value was given.
type singleValue struct {
	pflag.Value
	given []string
}

func (v *singleValue) Set(text string) error {
	v.given = append(v.given, text)
	return v.Value.Set(text)
}

// watchRepeats returns a check, for after parsing, that no flag dropped a value:
// pflag keeps only the last. A flag may repeat if it is a list or its help says so.
func watchRepeats(flags *pflag.FlagSet) (check func() error) {
	flags.VisitAll(func(flag *pflag.Flag) {
		_, isList := flag.Value.(pflag.SliceValue)
		if !isList && !strings.HasSuffix(flag.Usage, "(repeatable)") {
			flag.Value = &singleValue{Value: flag.Value}
		}
	})
	return func() (err error) {
		flags.Visit(func(flag *pflag.Flag) {
			value, isSingle := flag.Value.(*singleValue)
			if isSingle && len(slices.Compact(value.given)) > 1 {
				// The values are left out, since a URL may hold a password.
				err = usageErrorf("--%s is given more than once, with different values; it takes only one", flag.Name)
			}
		})
		return err
	}
}
