//go:build cgo

package duckdb

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
)

// beyondDuckDB has, for the files that it cannot read rightly, a query and our
// whole answer. Where a file holds the same values twice, the query compares them.
var beyondDuckDB = map[string][2]string{
	"int96_from_spark.parquet": {"SELECT group_concat(replace(rtrim(a, 'Z'), 'T', ' '), '|') FROM e",
		"2024-01-01 20:34:56.123456|2024-01-01 01:00:00|9999-12-31 03:00:00|2024-12-30 23:00:00|290000-12-30 23:00:00"},
	"byte_stream_split_extended.gzip.parquet": {`SELECT count(*) FROM e WHERE float16_plain = float16_byte_stream_split
		AND float_plain = float_byte_stream_split AND double_plain = double_byte_stream_split AND int32_plain = int32_byte_stream_split
		AND int64_plain = int64_byte_stream_split AND flba5_plain = flba5_byte_stream_split AND decimal_plain = decimal_byte_stream_split`, "200"},
	"map_no_value.parquet": {"SELECT count(*) || ' ' || sum(my_map_no_v = my_list) FROM e", "3 3"},
}

// DuckDB lacks Hadoop's LZ4. These files have the rows of another.
var sameRowsAs = map[string]string{
	"hadoop_lz4_compressed.parquet":     "lz4_raw_compressed.parquet",
	"non_hadoop_lz4_compressed.parquet": "lz4_raw_compressed.parquet",
}

func TestParquetFilesOfOtherWriters(t *testing.T) {
	folder := testenv.Data(t, "parquet-testing")
	paths, _ := filepath.Glob(filepath.Join(folder, "*.parquet"))
	if len(paths) == 0 {
		t.Fatal("there are no files")
	}
	d := openDuck(t)
	for _, path := range paths {
		name := filepath.Base(path)
		t.Run(name, func(t *testing.T) {
			if known, ok := beyondDuckDB[name]; ok {
				printed, err := lastseen("sql", "--table", "e="+path, "--format", "csv", known[0])
				if err != nil || !strings.HasSuffix(string(printed), "\n"+known[1]+"\n") {
					t.Errorf("%s, %v", printed, err)
				}
				return
			}
			judged := path
			if twin, ok := sameRowsAs[name]; ok {
				judged = filepath.Join(folder, twin)
			}
			compareWhole(t, d, path, "FROM read_parquet("+quote(judged)+")")
		})
	}
}

// everyType makes a row of each i.
const everyType = `SELECT i, (i * 7 % 256)::UTINYINT AS tiny, (i * 1e14)::DECIMAL(38, 0) AS wide, (i / 8 - 50)::DECIMAL(4, 1) AS short,
	CASE WHEN i % 3 > 0 THEN (18446744073709551615 - i)::UBIGINT END AS digits, (TIME '23:59:00' + to_milliseconds(i * 77)) AS clock,
	to_months((i % 30)::INT) + to_days((i % 3)::INT) + to_milliseconds(i % 5 * 1500) AS span, ['a', 'b'][i % 3]::ENUM('a', 'b') AS choice,
	unhex('ff' || md5(i::VARCHAR)[:2 * (i % 4)]) AS bytes, md5(i::VARCHAR)::UUID AS id, (DATE '1969-12-01' + i::INT) AS day,
	TIMESTAMP_NS '1969-12-31 23:59:58' + to_microseconds(i * 999) AS early,
	CASE WHEN i % 7 > 0 THEN [CASE WHEN x % 4 > 0 THEN [{'n': x, 's': 'x"' || x}] END FOR x IN range(i % 6)] END AS lists,
	CASE WHEN i % 5 > 0 THEN {'inner': {'n': nullif(i % 3, 0)}, 'tags': range(i % 3)} END AS fields,
	MAP(range(i % 3), [x % 2 = 0 FOR x IN range(i % 3)]) AS pairs,
	CASE i % 6 WHEN 0 THEN {'b': i, 'a': [1.5, NULL]}::VARIANT WHEN 1 THEN {'b': 'x', 'c': {'d': DATE '2025-03-01', 'e': 0.25::DOUBLE}}::VARIANT
		WHEN 2 THEN repeat('long', i % 40 + 1)::VARIANT WHEN 3 THEN [{'b': -i}]::VARIANT WHEN 4 THEN (i * 1e20)::DECIMAL(38, 2)::VARIANT END AS payload
	FROM range(3000) r(i)`

func TestEveryTypeThatDuckDBWrites(t *testing.T) {
	d := openDuck(t)
	for _, version := range []string{"V1", "V2"} {
		path := filepath.Join(t.TempDir(), "types.parquet")
		d.exec("COPY (" + everyType + ") TO " + quote(path) + " (ROW_GROUP_SIZE 2048, PARQUET_VERSION " + version + ")")
		compareWhole(t, d, path, "SELECT * REPLACE (payload::JSON AS payload) FROM "+quote(path))
	}
}

// compareWhole compares every value of a file with DuckDB's answer to a query.
func compareWhole(t *testing.T, d duck, path, query string) {
	theirs, err := d.rows(query)
	if err != nil {
		t.Fatal(err)
	}
	results, err := lastseenResults("sql", "--table", "e="+path, "SELECT * FROM e")
	ours := slices.Concat(results...)
	if err != nil || len(ours) != len(theirs) {
		t.Fatalf("%d rows for DuckDB's %d; %v", len(ours), len(theirs), err)
	}
	for i, row := range ours {
		for column, got := range row {
			if want := fieldOf(theirs[i], column); !same(got, want) && (column != "payload" || !same("["+fmt.Sprint(got)+"]", []any{want})) {
				t.Fatalf("row %d, column %s: %#v, and DuckDB has %#v", i+1, column, got, want)
			}
		}
		if missing := missingField(row, theirs[i], ""); missing != "" {
			t.Fatalf("there is no column %s", missing)
		}
	}
}

// fieldOf follows our name for a struct's field, such as user.id.
func fieldOf(row object, path string) any {
	if value, ok := row[path]; ok {
		return value
	}
	outer, inner, _ := strings.Cut(path, ".")
	fields, _ := row[outer].(object)
	if fields == nil {
		return nil
	}
	return fieldOf(fields, inner)
}

func missingField(ours, theirs object, prefix string) string {
	for name, value := range theirs {
		fields, isStruct := value.(object)
		_, present := ours[prefix+name]
		switch {
		case present || value == nil:
		case !isStruct:
			return prefix + name
		case missingField(ours, fields, prefix+name+".") != "":
			return missingField(ours, fields, prefix+name+".")
		}
	}
	return ""
}
