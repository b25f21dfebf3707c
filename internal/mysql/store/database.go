package store

import (
	"maps"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
)

var _ sql.DatabaseProvider = (*Store)(nil)

// Database implements sql.DatabaseProvider.
func (s *Store) Database(ctx *sql.Context, name string) (sql.Database, error) {
	if !s.HasDatabase(ctx, name) {
		return nil, sql.ErrDatabaseNotFound.New(name)
	}
	return database{s}, nil
}

// HasDatabase implements sql.DatabaseProvider.
func (s *Store) HasDatabase(_ *sql.Context, name string) bool { return strings.EqualFold(name, s.name) }

// AllDatabases implements sql.DatabaseProvider.
func (s *Store) AllDatabases(*sql.Context) []sql.Database { return []sql.Database{database{s}} }

// database lists SQLite's tables, and its views as tables that cannot be
// changed: their text is SQLite's dialect, so SQLite has to run them.
type database struct{ store *Store }

func (d database) Name() string { return d.store.name }

func (database) GetTableInsensitive(ctx *sql.Context, name string) (sql.Table, bool, error) {
	s, err := enter(ctx)
	if err != nil {
		return nil, false, err
	}
	found := s.object(name)
	if found == nil || isHidden(name) {
		return nil, false, nil
	}
	opened, err := s.openTable(ctx, found)
	if err != nil {
		return nil, false, err
	}
	return opened, true, nil
}

func (database) GetTableNames(ctx *sql.Context) ([]string, error) {
	s, err := enter(ctx)
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	objects := slices.Collect(maps.Values(s.catalog.objects))
	s.mu.Unlock()
	var names []string
	for _, o := range objects {
		if isHidden(o.name) {
			continue
		}
		// One broken view must not break information_schema. Whoever asks for
		// it by name gets the reason.
		_, err := s.define(ctx, o)
		if err == nil {
			names = append(names, o.name)
		}
	}
	slices.Sort(names)
	return names, nil
}
