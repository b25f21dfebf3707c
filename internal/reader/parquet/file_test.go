package parquet

import (
	"bytes"
	"encoding/binary"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	writer "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	spec "github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/lastseen-sql/lastseen/internal/batch"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
	"github.com/lastseen-sql/lastseen/internal/testkit/testenv"
)

func written[Row any](tb testing.TB, rows []Row, options ...writer.WriterOption) []byte {
	tb.Helper()
	var file bytes.Buffer
	if err := writer.Write(&file, rows, options...); err != nil {
		tb.Fatal(err)
	}
	return file.Bytes()
}

// eachBatch decodes all columns, and reuses the part as the reader does.
func eachBatch(file []byte, use func(*format.Rows) error) error {
	f, err := Open(bytes.NewReader(file), int64(len(file)), nil)
	if err != nil {
		return err
	}
	all := make([]int, len(f.Columns()))
	for i := range all {
		all[i] = i
	}
	rows := format.Rows{Batch: batch.Batch{Columns: make([]batch.Column, len(all))}}
	var part format.Part
	for err = f.Select(all); err == nil; {
		if part, err = f.Next(part); errors.Is(err, io.EOF) {
			return nil
		}
		for err == nil {
			if err = part.Decode(&rows); err == nil {
				err = use(&rows)
			}
		}
		if errors.Is(err, io.EOF) {
			err = nil
		}
	}
	return err
}

// read gives each row as its values' texts, joined by bars.
func read(file []byte) (lines []string, err error) {
	err = eachBatch(file, func(rows *format.Rows) error {
		if rows.FirstLine != int64(len(lines)+1) {
			return fmt.Errorf("row %d is numbered %d", len(lines)+1, rows.FirstLine)
		}
		for row := range rows.Rows {
			var line []byte
			for _, column := range rows.Columns {
				line = column.AppendText(append(line, '|'), row)
			}
			lines = append(lines, strings.TrimPrefix(string(line), "|"))
		}
		return nil
	})
	return lines, err
}

func wantRows(t *testing.T, file []byte, want ...string) {
	t.Helper()
	got, err := read(file)
	if err != nil || len(got) != len(want) {
		t.Fatalf("%d rows, want %d; %v", len(got), len(want), err)
	}
	for i := range got {
		if got[i] != want[i] {
			t.Fatalf("row %d is %s, want %s", i+1, got[i], want[i])
		}
	}
}

// withFooter returns the file with its footer changed.
func withFooter(t *testing.T, file []byte, change func(*spec.FileMetaData)) []byte {
	t.Helper()
	start := len(file) - 8 - int(binary.LittleEndian.Uint32(file[len(file)-8:]))
	var meta spec.FileMetaData
	if err := thrift.Unmarshal(new(thrift.CompactProtocol), file[start:len(file)-8], &meta); err != nil {
		t.Fatal(err)
	}
	change(&meta)
	footer, err := thrift.Marshal(new(thrift.CompactProtocol), &meta)
	if err != nil {
		t.Fatal(err)
	}
	return slices.Concat(file[:start], footer, binary.LittleEndian.AppendUint32(nil, uint32(len(footer))), []byte("PAR1"))
}

type encoded struct {
	Plain    int64    `parquet:"plain,plain"`
	Delta    int32    `parquet:"delta,delta"`
	Wide     int64    `parquet:"wide,delta"`
	Split    float64  `parquet:"split,split"`
	Coded    string   `parquet:"coded,dict,optional"`
	Sized    string   `parquet:"sized,plain,optional"`
	Lengths  string   `parquet:"lengths"`
	Prefixed string   `parquet:"prefixed,delta"`
	Flag     *bool    `parquet:"flag"`
	Ratio    *float64 `parquet:"ratio,dict"`
	List     []int32  `parquet:"list,list"`
}

func encodedRows(count int) (rows []encoded, lines []string) {
	for i := range count {
		r := encoded{
			Plain: int64(-i), Delta: int32(i) * 1_234_567_891, Wide: int64(i*i) * 0x1234567890abcdef, Split: float64(i) / 4,
			Coded: strings.Repeat("c", i/50%7), Sized: strings.Repeat("s", i%3), Lengths: fmt.Sprint("l", i), Prefixed: fmt.Sprint("prefix", i),
			List: []int32{1, 2, int32(i)}[:i%4],
		}
		flag, ratio := "", ""
		if i%5 != 0 {
			r.Flag, r.Ratio, flag = new(i%2 == 0), new(math.NaN()), fmt.Sprint(i%2 == 0)
		}
		if i%5 > 2 {
			r.Ratio, ratio = new(0.5), "0.5"
		}
		rows = append(rows, r)
		lines = append(lines, fmt.Sprintf("%d|%d|%d|%v|%s|%s|%s|%s|%s|%s|%s", r.Plain, r.Delta, r.Wide, r.Split, r.Coded, r.Sized,
			r.Lengths, r.Prefixed, flag, ratio, strings.ReplaceAll(fmt.Sprint(r.List), " ", ",")))
	}
	return rows, lines
}

// hadoopCodec writes two frames, of which the second has two blocks.
type hadoopCodec struct{ compress.Codec }

func (hadoopCodec) CompressionCodec() spec.CompressionCodec { return spec.Lz4 }

func (hadoopCodec) Encode(packed, plain []byte) ([]byte, error) {
	third := len(plain) / 3
	packed = packed[:0]
	for _, frame := range [][][]byte{{plain[:third]}, {plain[third : 2*third], plain[2*third:]}} {
		packed = binary.BigEndian.AppendUint32(packed, uint32(len(slices.Concat(frame...))))
		for _, block := range slices.DeleteFunc(frame, func(b []byte) bool { return len(b) == 0 }) {
			out := make([]byte, lz4.CompressBlockBound(len(block)))
			n, err := lz4.CompressBlock(block, out, nil)
			if err != nil {
				return nil, err
			}
			packed = append(binary.BigEndian.AppendUint32(packed, uint32(n)), out[:n]...)
		}
	}
	return packed, nil
}

func TestEveryEncodingAndCodec(t *testing.T) {
	rows, want := encodedRows(6000)
	for name, codec := range map[string]compress.Codec{
		"none": &writer.Uncompressed, "snappy": &writer.Snappy, "gzip": &writer.Gzip, "brotli": &writer.Brotli,
		"zstd": &writer.Zstd, "lz4": &writer.Lz4Raw, "hadoop": hadoopCodec{&writer.Lz4Raw},
	} {
		for version, pageBytes := range map[int]int{1: 1 << 20, 2: 3000} {
			t.Run(fmt.Sprint(name, version), func(t *testing.T) {
				wantRows(t, written(t, rows, writer.Compression(codec), writer.DataPageVersion(version),
					writer.PageBufferSize(pageBytes), writer.MaxRowsPerRowGroup(5000)), want...)
			})
		}
	}
}

func TestADictionaryStaysOne(t *testing.T) {
	rows, _ := encodedRows(2000)
	numbers := map[uint64]int{}
	err := eachBatch(written(t, rows[50:], writer.MaxRowsPerRowGroup(1000), writer.PageBufferSize(3000)), func(rows *format.Rows) error {
		numbers[rows.Columns[4].Dictionary] += rows.Rows
		return nil
	})
	if err != nil || len(numbers) != 2 || numbers[0] != 0 {
		t.Errorf("rows for each dictionary: %v, %v", numbers, err)
	}
}

func TestListsAndMapsAreJSON(t *testing.T) {
	type point struct {
		X    *int32   `parquet:"x"`
		Tags []string `parquet:"tags"`
	}
	type row struct {
		Points []point          `parquet:"points,list"`
		Counts map[int32]string `parquet:"counts"`
		Inner  *point           `parquet:"inner"`
	}
	wantRows(t, written(t, []row{
		{[]point{{new(int32(1)), []string{"a\"\n", "\xff"}}, {}}, map[int32]string{7: "é"}, &point{Tags: []string{""}}},
		{},
		{Inner: &point{X: new(int32(2))}},
	}),
		`[{"x":1,"tags":["a\"\u000a","\\xff"]},{"x":null,"tags":[]}]|{"7":"é"}||[""]`, `[]|{}||`, `[]|{}|2|[]`)
}

func TestAValidFileIsNotCalledDamaged(t *testing.T) {
	rows, _ := encodedRows(3)
	file := written(t, rows)
	chunk := func(change func(*spec.ColumnChunk)) []byte {
		return withFooter(t, file, func(m *spec.FileMetaData) { change(&m.RowGroups[0].Columns[0]) })
	}
	for feature, file := range map[string][]byte{
		"LZO compression":       chunk(func(c *spec.ColumnChunk) { c.MetaData.Codec = spec.LZO }),
		"compression codec 40":  chunk(func(c *spec.ColumnChunk) { c.MetaData.Codec = 40 }),
		"columns in other":      chunk(func(c *spec.ColumnChunk) { c.FilePath = "part-0.parquet" }),
		"encryption, of column": chunk(func(c *spec.ColumnChunk) { c.CryptoMetadata.Value = new(spec.EncryptionWithFooterKey) }),
		"encryption":            append(slices.Clone(file[:len(file)-1]), 'E'),
	} {
		_, err := read(file)
		if err == nil || !strings.Contains(err.Error(), "unsupported Parquet feature: "+feature) {
			t.Errorf("%s: %v", feature, err)
		}
	}
}

// The module bench/duckdb compares every value of these files with DuckDB's.
func TestFilesOfOtherWriters(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Data(t, "parquet-testing"), "*.parquet"))
	compared := 0
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			file, err := os.ReadFile(path)
			if err == nil {
				_, err = read(file)
			}
			if err != nil {
				t.Fatal(err)
			}
			if expected, err := os.ReadFile(strings.TrimSuffix(path, ".parquet") + "_expect.csv"); err == nil {
				compared++
				wantRows(t, file, linesOfCSV(t, expected)...)
			}
		})
	}
	if compared == 0 {
		t.Error("no file came with its expected rows")
	}
}

func linesOfCSV(t *testing.T, text []byte) (lines []string) {
	_, body, _ := bytes.Cut(text, []byte("\n"))
	records, err := csv.NewReader(bytes.NewReader(body)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records {
		lines = append(lines, strings.Join(record, "|"))
	}
	return lines
}
