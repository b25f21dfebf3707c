package main_test

import (
	"encoding/hex"
	"regexp"
	"testing"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lastseen-sql/lastseen/sqltests"
)

// commonSQL gives Postgres what the scripts take for granted in SQLite and MySQL.
const commonSQL = `
CREATE DOMAIN longblob AS bytea;
CREATE DOMAIN blob AS bytea;
CREATE DOMAIN double AS float8;
CREATE FUNCTION hex(bytea) RETURNS text RETURN upper(encode($1, 'hex'));
CREATE FUNCTION json_extract(jsonb, text) RETURNS text RETURN jsonb_path_query_first($1, $2::jsonpath) #>> '{}';
CREATE FUNCTION is_like(jsonb, text) RETURNS bool RETURN $1::text LIKE $2;
CREATE FUNCTION plus(bigint, bool) RETURNS bigint STRICT RETURN $1 + $2::int;
CREATE OPERATOR ~~ (LEFTARG = jsonb, RIGHTARG = text, FUNCTION = is_like);
CREATE AGGREGATE sum(bool) (SFUNC = plus, STYPE = bigint, INITCOND = 0);
DO $$ DECLARE sign text; BEGIN FOREACH sign IN ARRAY '{<, <=, =, <>, >=, >}'::text[] LOOP
	EXECUTE format('CREATE FUNCTION %1$I(text, numeric) RETURNS bool RETURN $1::numeric %1$s $2', sign);
	EXECUTE format('CREATE OPERATOR %1$s (LEFTARG = text, RIGHTARG = numeric, FUNCTION = %1$I)', sign);
END LOOP; END $$;`

var (
	blobLiteral = regexp.MustCompile(`\b[xX]'([0-9a-fA-F]*)'`)
	castToChar  = regexp.MustCompile(`AS CHAR\)`)
)

var engine = sqltests.Engine{Dialect: sqltests.Postgres, Open: func(t *testing.T) sqltests.Session {
	db := newDatabase(t)
	db.Run(commonSQL)
	return func(statement string) ([]sqltests.Row, error) {
		statement = blobLiteral.ReplaceAllString(statement, `'\x$1'::bytea`)
		return db.rows(castToChar.ReplaceAllString(statement, "AS text)"))
	}
}}

// rows spells cells as SQLite does.
func (db database) rows(statement string) ([]sqltests.Row, error) {
	result := db.PgConn().ExecParams(db.tb.Context(), statement, nil, nil, nil, nil).Read()
	rows := make([]sqltests.Row, len(result.Rows))
	for i, row := range result.Rows {
		for j, cell := range row {
			switch kind := result.FieldDescriptions[j].DataTypeOID; {
			case cell == nil:
			case kind == pgtype.BoolOID:
				row[j] = map[string][]byte{"t": {'1'}, "f": {'0'}}[string(cell)]
			case kind == pgtype.ByteaOID:
				row[j], _ = hex.DecodeString(string(cell[len(`\x`):]))
			}
		}
		rows[i] = row
	}
	return rows, result.Err
}

func TestScripts(t *testing.T) { sqltests.Run(t, engine) }
