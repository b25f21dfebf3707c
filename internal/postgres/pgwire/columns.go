package pgwire

import (
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
)

// Kind says how the fields of a column are decoded.
type Kind uint8

// The kinds. A domain has the kind of its base type, and an enum is Text.
const (
	Unsupported Kind = iota
	Int16
	Int32
	Int64
	Bool
	Float32
	Float64
	Numeric
	Text
	PaddedText
	UUID
	Inet
	Bytes
	Date
	Timestamp
	TimestampTZ
)

var kinds = map[uint32]Kind{
	pgtype.Int2OID: Int16, pgtype.Int4OID: Int32, pgtype.Int8OID: Int64, pgtype.BoolOID: Bool,
	pgtype.Float4OID: Float32, pgtype.Float8OID: Float64, pgtype.NumericOID: Numeric,
	pgtype.TextOID: Text, pgtype.VarcharOID: Text, pgtype.NameOID: Text, pgtype.BPCharOID: PaddedText,
	pgtype.UUIDOID: UUID, pgtype.InetOID: Inet, pgtype.ByteaOID: Bytes,
	pgtype.DateOID: Date, pgtype.TimestampOID: Timestamp, pgtype.TimestamptzOID: TimestampTZ,
}

// IsTime reports whether Micros decodes the kind.
func (k Kind) IsTime() bool { return k == Date || k == Timestamp || k == TimestampTZ }

// Column describes one column of a result.
type Column struct {
	Name     string
	Kind     Kind
	TypeName string // as Postgres writes it
	// Digits and Scale are those of numeric(Digits, Scale), else 0.
	Digits, Scale int
}

// Names returns the columns' names.
func Names(columns []Column) []string {
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = column.Name
	}
	return names
}

// Describe returns the columns of one SELECT without running it. Inside a
// transaction, the locks it takes keep those columns as they are.
func Describe(ctx context.Context, conn *pgx.Conn, query string) ([]Column, error) {
	statement, err := conn.PgConn().Prepare(ctx, "", query, nil)
	if err != nil {
		return nil, err
	}
	var oids []uint32
	var modifiers []int32
	for _, field := range statement.Fields {
		oids, modifiers = append(oids, field.DataTypeOID), append(modifiers, field.TypeModifier)
	}
	rows, _ := conn.Query(ctx, `
		SELECT pg_catalog.format_type(t.oid, f.modifier), t.typtype = 'e' OR t.typname = 'citext'
		FROM unnest($1::oid[], $2::int[]) WITH ORDINALITY AS f (oid, modifier, n)
		JOIN pg_catalog.pg_type t ON t.oid = f.oid ORDER BY f.n`, oids, modifiers)
	var columns []Column
	var typeName string
	var sentAsText bool
	_, err = pgx.ForEachRow(rows, []any{&typeName, &sentAsText}, func() error {
		field := statement.Fields[len(columns)]
		column := Column{Name: field.Name, Kind: kinds[field.DataTypeOID], TypeName: typeName}
		if sentAsText {
			column.Kind = Text
		}
		if packed := field.TypeModifier - 4; column.Kind == Numeric && packed >= 0 {
			// The scale is the low eleven bits, signed.
			column.Digits, column.Scale = int(packed>>16), int(packed<<21>>21)
		}
		columns = append(columns, column)
		return nil
	})
	return columns, err
}
