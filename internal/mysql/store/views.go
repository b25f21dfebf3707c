package store

import (
	"context"
	"database/sql/driver"

	"github.com/dolthub/go-mysql-server/sql"
)

// The server's views are in MySQL's dialect, which SQLite would refuse, so they
// are rows of a hidden table.
const (
	viewsTable  = hiddenPrefix + "_server_views"
	createViews = "CREATE TABLE IF NOT EXISTS " + viewsTable + ` (
  name TEXT PRIMARY KEY COLLATE NOCASE,
  format INTEGER NOT NULL,
  query TEXT NOT NULL,
  statement TEXT NOT NULL,
  sql_mode TEXT NOT NULL
)`
)

var _ sql.ViewDatabase = database{}

func (database) CreateView(ctx *sql.Context, name, query, statement string) error {
	s, err := enterToWrite(ctx)
	if err == nil {
		err = s.checkFree(ctx, name)
	}
	if sql.ErrTableAlreadyExists.Is(err) {
		return sql.ErrExistingView.New(s.store.name, name)
	}
	if err == nil {
		err = s.alter(ctx, createViews)
	}
	if err != nil {
		return err
	}
	return s.conn.run("INSERT INTO "+viewsTable+" VALUES (?, ?, ?, ?, ?)",
		name, int64(firstFormat), query, statement, sql.LoadSqlMode(ctx).String())
}

func (database) DropView(ctx *sql.Context, name string) error {
	s, err := enterToWrite(ctx)
	if err != nil {
		return err
	}
	found := s.object(name)
	if found != nil && found.isView && !isHidden(name) {
		return s.alter(ctx, "DROP VIEW "+quoteName(found.name))
	}
	if s.object(viewsTable) != nil {
		dropped, err := s.conn.exec(context.Background(), "DELETE FROM "+viewsTable+" WHERE name = ?", name)
		if dropped > 0 || err != nil {
			return err
		}
	}
	return sql.ErrViewDoesNotExist.New(s.store.name, name)
}

func (database) GetViewDefinition(ctx *sql.Context, name string) (sql.ViewDefinition, bool, error) {
	s, err := enter(ctx)
	if err != nil || s.object(name) != nil {
		return sql.ViewDefinition{}, false, err
	}
	views, err := s.views("WHERE name = ?", name)
	if len(views) == 0 {
		return sql.ViewDefinition{}, false, err
	}
	return views[0], true, nil
}

func (database) AllViews(ctx *sql.Context) ([]sql.ViewDefinition, error) {
	s, err := enter(ctx)
	if err != nil {
		return nil, err
	}
	return s.views("ORDER BY name")
}

func (s *Session) views(clause string, args ...driver.Value) ([]sql.ViewDefinition, error) {
	if s.object(viewsTable) == nil {
		return nil, nil
	}
	rows, err := s.conn.all("SELECT name, format, query, statement, sql_mode FROM "+viewsTable+" "+clause, args...)
	var views []sql.ViewDefinition
	for _, row := range rows {
		name := asText(row[0])
		if format := asInt(row[1]); format > fileFormat {
			return nil, errNewerFormat("the view "+name, format)
		}
		if s.object(name) == nil { // a table made later from SQLite hides the view
			views = append(views, sql.ViewDefinition{
				Name: name, TextDefinition: asText(row[2]), CreateViewStatement: asText(row[3]), SqlMode: asText(row[4]),
			})
		}
	}
	return views, err
}
