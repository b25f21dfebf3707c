package store

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"
)

// hiddenPrefix starts the names of the project's own bookkeeping.
const hiddenPrefix = "_lastseen"

// loadConstraint marks a table that lastseen load made.
const loadConstraint = "CONSTRAINT " + hiddenPrefix + "_load_"

func isHidden(name string) bool {
	name = strings.ToLower(name)
	return strings.HasPrefix(name, hiddenPrefix) || strings.HasPrefix(name, "sqlite_")
}

// A catalog is a session's view of one version of the file's schema.
type catalog struct {
	version         int64
	objects         map[string]*object // by lower-case name
	withForeignKeys []*object
	// uncommitted is set if the session made this version itself. Once that is
	// rolled back, another writer may give the same number to another schema.
	uncommitted bool
}

// An object is a table or a view as SQLite lists it.
type object struct {
	name, statement  string
	isView           bool
	hasSQLiteTrigger bool
	withoutRowid     bool
	definition       *definition // read when first needed
	// rulesIndex is the name of the index that carries the rules, if there are any.
	rulesIndex string
	rules      rules
	rulesErr   error
}

// A definition is the shape of a table. It never changes once read.
type definition struct {
	*object
	columns []column
	primary []int // empty unless the primary key is free of NULLs
	keys    []key
	// locator is the SQL that names one row: the rowid, or else the primary key.
	locator []string
	// counter is the AUTO_INCREMENT column, or -1.
	counter int
	// sequenced is set if sqlite_sequence remembers the highest id ever used.
	sequenced bool
	// padsText is unset in a table of the first format, where trailing spaces always count.
	padsText bool
}

type column struct {
	name     string
	declared string // SQLite's type
	notNull  bool
	note     note
	// codec is nil in a loose column, one that the server did not make.
	codec         *codec
	sqliteDefault string
	generated     bool
	counts        bool // AUTO_INCREMENT
	// loaded is set in the bucket of a load's target, which spells times as the server does.
	loaded bool
}

// A key is an index of SQLite's over plain columns.
type key struct {
	name, sqliteName string
	comment          string
	columns          []int
	collations       []string
	unique, primary  bool
}

func (c *catalog) forgetIfUncommitted() {
	if c != nil && c.uncommitted {
		c.version = -1
	}
}

func (c *catalog) committed() {
	if c != nil {
		c.uncommitted = false
	}
}

func (s *Session) refreshCatalog() error {
	rows, err := s.conn.all("PRAGMA schema_version")
	if err != nil {
		return err
	}
	version := asInt(rows[0][0])
	if s.catalog != nil && s.catalog.version == version {
		return nil
	}
	rows, err = s.conn.all(`SELECT name, type, sql, lower(name) IN (SELECT lower(tbl_name) FROM sqlite_schema WHERE type = 'trigger')
		FROM sqlite_schema WHERE type IN ('table', 'view')`)
	if err != nil {
		return err
	}
	s.catalog = &catalog{version: version, objects: map[string]*object{}, uncommitted: s.holds == holdsWriteLock}
	for _, row := range rows {
		found := &object{name: asText(row[0]), isView: row[1] == "view", statement: asText(row[2]), hasSQLiteTrigger: asInt(row[3]) != 0}
		s.catalog.objects[strings.ToLower(found.name)] = found
	}
	if err := s.catalog.readRules(s.conn); err != nil {
		s.catalog.version = -1
		return err
	}
	return nil
}

// alter runs a statement that changes the schema.
func (s *Session) alter(ctx *sql.Context, statement string) error {
	if _, err := s.conn.exec(ctx, statement); err != nil {
		return err
	}
	return s.reread()
}

func (s *Session) reread() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.refreshCatalog()
}

// object returns the table or view of that name, or nil.
func (s *Session) object(name string) *object {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.catalog.objects[strings.ToLower(name)]
}

func (s *Session) define(ctx *sql.Context, o *object) (*definition, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if o.definition != nil {
		return o.definition, nil
	}
	d := &definition{object: o, counter: -1, sequenced: saysAutoincrement(o.statement)}
	primary, err := d.readColumns(ctx, s.conn)
	if err == nil && !o.isView {
		d.settleCollations()
		err = cmp.Or(o.rulesErr, d.readKeys(s.conn, primary))
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", o.name, err)
	}
	o.definition = d
	return d, nil
}

// readColumns also returns the columns of SQLite's primary key, in its order.
func (d *definition) readColumns(ctx *sql.Context, c *conn) ([]int, error) {
	notes := map[string]note{}
	rows, err := c.all(`SELECT name, type, "notnull", dflt_value, pk, hidden FROM pragma_table_xinfo(?) WHERE hidden <> 1`, d.name)
	if err == nil && !d.isView {
		notes, err = parseNotes("the table", d.statement)
	}
	if err != nil {
		return nil, err
	}
	var primary []int
	for i, row := range rows {
		col := column{
			name: asText(row[0]), declared: strings.ToUpper(asText(row[1])), notNull: asInt(row[2]) != 0,
			sqliteDefault: asText(row[3]), generated: asInt(row[5]) != 0,
		}
		col.note = notes[col.name]
		// As text, a bucket would not equal its date, and BETWEEN two dates would lose the last day.
		if col.name == "bucket" && col.declared == "DATETIME" && strings.Contains(d.statement, loadConstraint) {
			col.note.Type, col.loaded = "datetime(6)", true
		}
		if col.note.Type != "" {
			typ, err := planbuilder.ParseColumnTypeString(ctx, col.note.Type)
			if err == nil {
				col.codec, err = codecFor(withCollation(typ, sql.Collation_Default))
			}
			if err != nil {
				return nil, fmt.Errorf("column %s: %w", col.name, err)
			}
		}
		if col.note.Counts {
			col.counts, d.counter, d.sequenced = true, i, true
		}
		if asInt(row[4]) > 0 {
			primary = append(primary, i)
		}
		d.columns = append(d.columns, col)
	}
	slices.SortFunc(primary, func(a, b int) int { return cmp.Compare(asInt(rows[a][4]), asInt(rows[b][4])) })
	return primary, nil
}

func (d *definition) readKeys(c *conn, primary []int) error {
	indexes, err := c.all(`SELECT l.name, l."unique", l.origin, s.sql FROM pragma_index_list(?) l
		LEFT JOIN sqlite_schema s ON s.name = l.name AND s.type = 'index' WHERE NOT l.partial ORDER BY l.origin <> 'pk', l.seq DESC`, d.name)
	if err != nil {
		return err
	}
	primaryIsRowid := len(primary) == 1
	for _, row := range indexes {
		k := key{sqliteName: asText(row[0]), name: asText(row[0]), unique: asInt(row[1]) != 0, primary: row[2] == "pk"}
		notes, err := parseNotes("an index", asText(row[3]))
		if err != nil {
			return err
		}
		if found, ok := notes[k.sqliteName]; ok {
			k.name, k.comment = found.Name, found.Comment
		}
		parts, err := c.all(`SELECT name, coll, key, cid FROM pragma_index_xinfo(?)`, k.sqliteName)
		if err != nil {
			return err
		}
		if k.primary {
			primaryIsRowid = false
			d.withoutRowid = !slices.ContainsFunc(parts, func(part record) bool { return asInt(part[3]) == -1 })
		}
		for _, part := range parts {
			if asInt(part[2]) != 0 {
				k.columns = append(k.columns, d.columnIndex(asText(part[0])))
				k.collations = append(k.collations, asText(part[1]))
			}
		}
		if !slices.Contains(k.columns, -1) { // an index on an expression
			d.keys = append(d.keys, k)
		}
	}
	if primaryIsRowid {
		id := &d.columns[primary[0]]
		id.notNull = true
		if d.counter < 0 && (id.codec == nil || d.sequenced) {
			d.counter, id.counts = primary[0], true
		}
		d.keys = slices.Insert(d.keys, 0, key{columns: primary, collations: []string{"BINARY"}, unique: true, primary: true})
	}
	d.settlePrimary(primary)
	return nil
}

// settlePrimary decides whether SQLite's primary key is one to MySQL, which
// allows no NULL in it. Otherwise it is shown as a unique index.
func (d *definition) settlePrimary(primary []int) {
	if len(primary) > 0 && len(d.keys) > 0 && d.keys[0].primary {
		if slices.ContainsFunc(primary, func(i int) bool { return !d.columns[i].notNull }) {
			d.keys[0].primary = false
		} else {
			d.primary, d.keys[0].name = primary, "PRIMARY"
		}
	}
	if d.withoutRowid {
		for _, i := range primary {
			d.locator = append(d.locator, quoteName(d.columns[i].name))
		}
		return
	}
	// A column may have taken any of the rowid's names.
	for _, name := range []string{"_rowid_", "rowid", "oid"} {
		if d.columnIndex(name) < 0 {
			d.locator = []string{name}
			return
		}
	}
}

func (d *definition) columnIndex(name string) int {
	return slices.IndexFunc(d.columns, func(c column) bool { return name != "" && strings.EqualFold(c.name, name) })
}

func (d *definition) isIndexed(column int) bool {
	return slices.ContainsFunc(d.keys, func(k key) bool { return slices.Contains(k.columns, column) })
}
