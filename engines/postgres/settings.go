package postgres

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lastseen-sql/lastseen/internal/clock"
	"github.com/lastseen-sql/lastseen/internal/postgres/pgwire"
	"github.com/lastseen-sql/lastseen/internal/spec"
)

// settings are all that must stay the same for the sketches of two runs to
// belong together. Their names and spellings are part of the stored layout. One
// that is not set is left out, so that a new option does not refuse old targets.
type settings map[string]string

// settingColumns alone decides the shape of the target table.
const settingColumns = "columns"

// settingsOf leaves out the server's address, which changes in a failover and
// may hold a password. So may a query, of which it keeps only a digest.
func settingsOf(source *source, key []pgwire.Column, recipe spec.Spec) settings {
	var columns []string
	for _, column := range key {
		columns = append(columns, pgwire.Quote(column.Name)+" "+postgresType(column))
	}
	duration := func(d time.Duration) string {
		if d == 0 {
			return ""
		}
		return clock.FormatDuration(d)
	}
	params := recipe.Params
	s := settings{
		"database":     pgwire.Quote(source.database),
		"source":       source.from,
		"item":         pgwire.Quote(source.columns[itemField].Name),
		"time":         pgwire.Quote(source.columns[timeField].Name),
		settingColumns: strings.Join(columns, ", "),
		"bucket":       duration(source.job.Bucket),
		"method":       recipe.Method.Name,
		"eps":          strconv.FormatFloat(params.Eps, 'f', -1, 64),
		"confidence":   strconv.FormatFloat(params.Confidence, 'f', -1, 64),
		"exact":        strconv.Itoa(max(params.Exact, 0)),
		"resolution":   duration(params.Resolution),
		"horizon":      duration(params.Horizon),
		"unit":         clock.UnitName(params.Unit),
	}
	if source.job.Query != "" {
		s["source"] = fmt.Sprintf("a query with SHA-256 %x", sha256.Sum256([]byte(trimQuery(source.job.Query))))
	}
	if recipe.Zeta != 0 {
		s["zeta"] = strconv.Itoa(recipe.Zeta)
	}
	maps.DeleteFunc(s, func(_, value string) bool { return value == "" })
	return s
}

// differences lists how the settings differ from stored ones, or returns "".
func (s settings) differences(stored settings) string {
	all := maps.Clone(s)
	maps.Copy(all, stored)
	var list []string
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if s[name] != stored[name] {
			list = append(list, fmt.Sprintf("%s was %s and is now %s", name, cmp.Or(stored[name], "not set"), cmp.Or(s[name], "not set")))
		}
	}
	return strings.Join(list, "; ")
}
