package store

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

var (
	_ sql.TableCreator = database{}
	_ sql.TableDropper = database{}
	_ sql.TableRenamer = database{}
)

// checkFree fails unless a new table may have the name.
func (s *Session) checkFree(ctx *sql.Context, name string) error {
	if isHidden(name) {
		return fmt.Errorf("cannot use the name %s: names that start with %s or sqlite_ are reserved", name, hiddenPrefix)
	}
	_, isView, err := database{}.GetViewDefinition(ctx, name)
	if err == nil && (isView || s.object(name) != nil) {
		err = sql.ErrTableAlreadyExists.New(name)
	}
	return err
}

func (d database) CreateTable(ctx *sql.Context, name string, schema sql.PrimaryKeySchema, _ sql.CollationID, _ string) error {
	s, err := enterToWrite(ctx)
	if err == nil {
		err = s.checkFree(ctx, name)
	}
	if err != nil {
		return err
	}
	var lines, primary []string
	for _, i := range schema.PkOrdinals {
		if err := checkKeyable(schema.Schema[i]); err != nil {
			return err
		}
		primary = append(primary, quoteName(schema.Schema[i].Name))
	}
	for i, c := range schema.Schema {
		if c.AutoIncrement && (!slices.Equal(schema.PkOrdinals, []int{i}) || !types.IsInteger(c.Type)) {
			return Unsupported("AUTO_INCREMENT on %s: it must be an integer and the whole primary key", c.Name)
		}
		line, err := columnSQL(ctx, c)
		if err != nil {
			return err
		}
		if c.AutoIncrement {
			line, primary = line+" PRIMARY KEY AUTOINCREMENT", nil
		}
		lines = append(lines, line)
	}
	if len(primary) > 0 {
		lines = append(lines, "PRIMARY KEY ("+strings.Join(primary, ", ")+")")
	}
	if err := s.alter(ctx, fmt.Sprintf("CREATE TABLE %s (\n  %s\n)", quoteName(name), strings.Join(lines, ",\n  "))); err != nil {
		return err
	}
	return s.watchTimes(ctx, name)
}

// columnSQL returns a column's definition for SQLite.
func columnSQL(ctx *sql.Context, c *sql.Column) (string, error) {
	if c.Generated != nil {
		return "", Unsupported("generated columns, such as %s", c.Name)
	}
	typ := withDefaultCollation(c.Type)
	switch {
	case typ == types.Null: // CREATE TABLE ... AS SELECT NULL
		typ = types.LongBlob
	case types.IsDecimal(typ):
		typ = declarableDecimal(typ.(sql.DecimalType))
	}
	stored, err := codecFor(typ)
	if err != nil {
		return "", err
	}
	kept := note{Type: typ.String(), Comment: c.Comment, OnUpdate: c.OnUpdate.String()}
	var sqliteDefault string
	if kept.Default, sqliteDefault, err = defaultTexts(ctx, c.Default, stored); err != nil {
		return "", err
	}
	declared := stored.declared
	if c.AutoIncrement {
		declared = "INTEGER"
	}
	// The note is never last: ADD COLUMN would not keep it.
	words := []string{quoteName(c.Name), kept.String(), declared, "NULL"}
	if !c.Nullable || c.PrimaryKey {
		words[3] = "NOT NULL"
	}
	if sqliteDefault != "" {
		words = append(words, "DEFAULT", sqliteDefault)
	}
	return strings.Join(slices.DeleteFunc(words, func(word string) bool { return word == "" }), " "), nil
}

// declarableDecimal narrows the type of a computed column to what MySQL allows.
func declarableDecimal(typ sql.DecimalType) sql.Type {
	return types.MustCreateColumnDecimalType(min(typ.Precision(), types.DecimalTypeMaxPrecision), min(typ.Scale(), types.DecimalTypeMaxScale))
}

func checkKeyable(c *sql.Column) error {
	stored, err := codecFor(withDefaultCollation(c.Type))
	if err == nil && stored.search == searchNone {
		err = Unsupported("a key on %s %s: text in a key needs a binary collation, such as the default %s",
			c.Name, c.Type, sql.Collation_Default.Name())
	}
	return err
}

func (database) DropTable(ctx *sql.Context, name string) error {
	s, found, err := objectToAlter(ctx, name)
	if err != nil {
		return err
	}
	if found.isView {
		return fmt.Errorf("%s is a view: use DROP VIEW", name)
	}
	return s.alter(ctx, "DROP TABLE "+quoteName(found.name))
}

func (database) RenameTable(ctx *sql.Context, oldName, newName string) error {
	s, found, err := objectToAlter(ctx, oldName)
	if err == nil {
		err = s.checkFree(ctx, newName)
	}
	if err == nil {
		err = s.checkNoTriggers(oldName)
	}
	if err != nil {
		return err
	}
	return s.alter(ctx, fmt.Sprintf("ALTER TABLE %s RENAME TO %s", quoteName(found.name), quoteName(newName)))
}

func objectToAlter(ctx *sql.Context, name string) (*Session, *object, error) {
	s, err := enterToWrite(ctx)
	if err != nil {
		return nil, nil, err
	}
	found := s.object(name)
	if found == nil || isHidden(name) {
		return nil, nil, sql.ErrTableNotFound.New(name)
	}
	return s, found, nil
}
