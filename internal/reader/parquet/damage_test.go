package parquet

import (
	"errors"
	"strings"
	"testing"

	writer "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	spec "github.com/parquet-go/parquet-go/format"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

func TestAHugePageIsRefused(t *testing.T) {
	rows, _ := encodedRows(3)
	file := written(t, rows)
	// In Thrift: a data page whose plain size is 2³¹-1 and whose stored size is 0.
	copy(file[4:], "\x15\x00\x15\xfe\xff\xff\xff\x0f\x15\x00\x00")
	_, err := read(file)
	if err == nil || !strings.Contains(err.Error(), "claims 2147483647 bytes") {
		t.Error(err)
	}
}

func TestDamageIsAnErrorAndNoPanic(t *testing.T) {
	rows, _ := encodedRows(20)
	file := written(t, rows)
	refused := 0
	for i := range file {
		file[i] ^= 0x55
		if _, err := read(file); err != nil {
			refused++
		}
		file[i] ^= 0x55
		if _, err := read(file[:i]); err == nil {
			t.Fatalf("the first %d bytes pass for a file", i)
		}
	}
	// The other changes fall on statistics and indexes, which are not read.
	if refused < len(file)/3 {
		t.Errorf("only %d of %d changed bytes were noticed", refused, len(file))
	}
}

// FuzzPage leaves out the checksums, which would stop a changed page before its decoder.
func FuzzPage(f *testing.F) {
	f.Add(uint8(spec.ByteArray), uint8(spec.DeltaByteArray), uint8(1), []byte("\x80\x01\x04\x01\x00\x80\x01\x04\x01\x02a"))
	f.Add(uint8(spec.Boolean), uint8(spec.RLE), uint8(9), []byte("\x02\x00\x00\x00\x12\x01"))
	f.Add(uint8(spec.Int64), uint8(spec.DeltaBinaryPacked), uint8(3), []byte("\x80\x01\x04\x03\x02\x02\x01\x00\x00\x00\x01\x00\x00\x00"))
	f.Fuzz(func(t *testing.T, physical, encoding, count uint8, data []byte) {
		values, err := typeOf(&spec.SchemaElement{Type: thrift.New(spec.Type(physical)), TypeLength: thrift.New[int32](3)})
		if err != nil {
			return
		}
		column, err := new(valueDecoder).decode(&values, spec.Encoding(encoding), append(resizePadded(nil, len(data))[:0], data...), int(count))
		for row := 0; err == nil && row < int(count); row++ {
			column.AppendText(nil, row)
		}
		if err == nil && column.Len() != int(count) {
			t.Errorf("%d values for %d", column.Len(), count)
		}
	})
}

func FuzzFile(f *testing.F) {
	rows, _ := encodedRows(9)
	f.Add(written(f, rows))
	f.Add(written(f, rows, writer.DataPageVersion(1), writer.Compression(hadoopCodec{&writer.Lz4Raw})))
	f.Fuzz(func(t *testing.T, file []byte) {
		batches := 0
		_ = eachBatch(file, func(rows *format.Rows) error {
			for _, column := range rows.Columns {
				if column.Len() != rows.Rows {
					t.Fatalf("%d values for %d rows", column.Len(), rows.Rows)
				}
				column.AppendText(nil, rows.Rows-1)
			}
			batches++
			if batches > 100 {
				return errors.New("enough")
			}
			return nil
		})
	})
}
