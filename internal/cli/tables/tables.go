// Package tables makes files and Postgres tables into tables of a SQL session.
package tables

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Source is all the --table flags with one name.
type Source struct {
	Name      string
	Locations []string
}

// ParseFlags reads the values of --table. stdinTaken says that the SQL comes from standard input.
func ParseFlags(flags []string, stdinTaken bool) ([]Source, error) {
	var tables []Source
	for _, flag := range flags {
		name, location, _ := strings.Cut(flag, "=")
		// The flag is not quoted back, as it may be a URL with a password.
		if name == "" || location == "" || strings.Contains(name, "://") {
			return nil, errors.New("--table takes NAME=PATH, such as visits=visits.csv")
		}
		if location == "-" {
			if stdinTaken {
				return nil, errors.New("standard input can be read only once: give the SQL as an argument or with -f FILE, and - to one --table")
			}
			stdinTaken = true
		}
		index := slices.IndexFunc(tables, func(t Source) bool { return strings.EqualFold(t.Name, name) })
		if index < 0 {
			index, tables = len(tables), append(tables, Source{Name: name})
		}
		tables[index].Locations = append(tables[index].Locations, location)
	}
	for _, table := range tables {
		if err := table.check(); err != nil {
			return nil, err
		}
	}
	return tables, nil
}

// InPostgres reports whether the source is a Postgres table and not files.
func (s Source) InPostgres() bool { return slices.ContainsFunc(s.Locations, isPostgresTable) }

func (s Source) check() error {
	if !s.InPostgres() {
		return nil
	}
	if len(s.Locations) > 1 {
		return fmt.Errorf("--table %s is given twice; only files can share a name", s.Name)
	}
	_, table := cutTableName(s.Locations[0])
	if table == "" {
		return fmt.Errorf("--table %s: put the table after the URL, as in postgres://localhost/shop#reach", s.Name)
	}
	return nil
}
