//go:build cgo

package duckdb

import (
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
			theirs, err := d.rows("FROM read_parquet(" + quote(judged) + ")")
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
					if want := fieldOf(theirs[i], column); !same(got, want) {
						t.Fatalf("row %d, column %s: %#v, and DuckDB has %#v", i+1, column, got, want)
					}
				}
				if missing := missingField(row, theirs[i], ""); missing != "" {
					t.Fatalf("there is no column %s", missing)
				}
			}
		})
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
