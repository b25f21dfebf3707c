package store

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"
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

func (d database) CreateTable(ctx *sql.Context, name string, schema sql.PrimaryKeySchema, collation sql.CollationID, comment string) error {
	s, err := enterToWrite(ctx)
	if err == nil {
		err = s.checkFree(ctx, name)
	}
	if err != nil {
		return err
	}
	var l layout
	for _, wanted := range schema.Schema {
		c, err := newColumn(ctx, wanted, sql.Collation_Default)
		if err != nil {
			return err
		}
		l.columns = append(l.columns, c)
	}
	for _, i := range schema.PkOrdinals {
		l.primary = append(l.primary, schema.Schema[i].Name)
	}
	create, err := l.createSQL(name)
	if err == nil {
		err = s.alter(ctx, create)
	}
	if err == nil {
		err = s.watchTimes(ctx, name)
	}
	if err != nil {
		return err
	}
	return s.changeRules(ctx, name, func(r *rules) error {
		r.setCollation(collation)
		r.Comment = comment
		return nil
	})
}

// newColumn gives text without a collation of its own the one that is passed.
func newColumn(ctx *sql.Context, wanted *sql.Column, collation sql.CollationID) (column, error) {
	c := column{name: wanted.Name, notNull: !wanted.Nullable || wanted.PrimaryKey, counts: wanted.AutoIncrement}
	typ := withCollation(wanted.Type, collation)
	switch {
	case wanted.Generated != nil:
		return c, Unsupported("generated columns, such as %s", c.name)
	case c.counts && !types.IsInteger(typ):
		return c, sql.ErrInvalidColumnSpecifier.New(c.name)
	case typ == types.Null: // CREATE TABLE ... AS SELECT NULL
		typ = types.LongBlob
	case types.IsDecimal(typ):
		typ = declarableDecimal(typ.(sql.DecimalType))
	}
	if err := c.setType(typ); err != nil {
		return c, err
	}
	c.note.Comment, c.note.OnUpdate = wanted.Comment, wanted.OnUpdate.String()
	var err error
	c.note.Default, c.sqliteDefault, err = defaultTexts(ctx, wanted.Default, c.codec)
	return c, err
}

func (c *column) setType(typ sql.Type) (err error) {
	if c.codec, err = codecFor(typ); err != nil {
		return err
	}
	c.declared, c.note.Type = c.codec.declared, typ.String()
	if c.counts {
		c.declared = "INTEGER"
	}
	if c.mayPad() || c.isChar() || types.IsGeometry(typ) {
		c.note.format = secondFormat
	}
	return nil
}

// sql returns the column's definition for SQLite.
func (c column) sql() string {
	// The note is never last: ADD COLUMN would not keep it.
	words := []string{quoteName(c.name), c.note.String(), c.declared, "NULL"}
	if c.notNull {
		words[3] = "NOT NULL"
	}
	if c.sqliteDefault != "" {
		words = append(words, "DEFAULT", c.sqliteDefault)
	}
	return strings.Join(slices.DeleteFunc(words, func(word string) bool { return word == "" }), " ")
}

// declarableDecimal narrows the type of a computed column to what MySQL allows.
func declarableDecimal(typ sql.DecimalType) sql.Type {
	return types.MustCreateColumnDecimalType(min(typ.Precision(), types.DecimalTypeMaxPrecision), min(typ.Scale(), types.DecimalTypeMaxScale))
}

func checkKeyable(name string, typ sql.Type) error {
	if types.IsJSON(typ) || types.IsGeometry(typ) {
		return Unsupported("a key on %s, which is %s", name, typ)
	}
	return nil
}

func (database) DropTable(ctx *sql.Context, name string) error {
	s, found, err := objectToAlter(ctx, name)
	if err != nil {
		return err
	}
	if found.isView {
		return fmt.Errorf("%s is a view: use DROP VIEW", name)
	}
	return cmp.Or(s.alter(ctx, "DROP TABLE "+quoteName(found.name)), s.forgetCounter(found.name))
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

func tableToChange(ctx *sql.Context, name sqlparser.TableName) (*table, error) {
	s, found, err := objectToAlter(ctx, name.Name.String())
	if err != nil {
		return nil, err
	}
	if named := name.DbQualifier.String(); named != "" && !s.store.HasDatabase(ctx, named) {
		return nil, sql.ErrDatabaseNotFound.New(named)
	}
	return s.openTable(ctx, found)
}
