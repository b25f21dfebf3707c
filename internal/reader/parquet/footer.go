package parquet

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	spec "github.com/parquet-go/parquet-go/format"
)

const maxFooterBytes = 256 << 20

// These are the parts of parquet.thrift's FileMetaData that reading needs.
// Statistics and key-value pairs, where writers differ most, are passed over.
type (
	footer struct {
		Schema    []spec.SchemaElement `thrift:"2,required"`
		NumRows   int64                `thrift:"3,required"`
		RowGroups []rowGroup           `thrift:"4,required"`
	}
	rowGroup struct {
		Columns []columnChunk `thrift:"1,required"`
		NumRows int64         `thrift:"3,required"`
	}
	columnChunk struct {
		FilePath string                    `thrift:"1,optional"`
		Pages    chunkPages                `thrift:"3,optional"`
		Crypto   spec.ColumnCryptoMetaData `thrift:"8,optional"`
	}
	chunkPages struct {
		Type             spec.Type             `thrift:"1,required"`
		Codec            spec.CompressionCodec `thrift:"4,required"`
		NumValues        int64                 `thrift:"5,required"`
		DataOffset       int64                 `thrift:"9,required"`
		DictionaryOffset int64                 `thrift:"11,optional"`
	}
)

func readFooter(in io.ReaderAt, size int64) (*footer, error) {
	var tail [8]byte // the footer's length, and the magic word
	if err := readAt(in, tail[:], size-8); err != nil {
		return nil, err
	}
	length := int64(binary.LittleEndian.Uint32(tail[:]))
	switch {
	case string(tail[4:]) == "PARE":
		return nil, unsupported("encryption")
	case string(tail[4:]) != "PAR1" || length > size-12:
		return nil, damaged("the file does not end in a footer")
	case length > maxFooterBytes:
		return nil, fmt.Errorf("the Parquet footer is over the limit of %d MiB", maxFooterBytes>>20)
	}
	data := make([]byte, length)
	if err := readAt(in, data, size-8-length); err != nil {
		return nil, err
	}
	f := new(footer)
	if _, err := decodeThrift(data, f); err != nil {
		return nil, damaged("the footer: %v", err)
	}
	return f, nil
}

func readAt(in io.ReaderAt, into []byte, offset int64) error {
	if offset < 0 {
		return damaged("an offset lies before the start of the file")
	}
	n, err := in.ReadAt(into, offset)
	switch {
	case n == len(into):
		return nil
	case errors.Is(err, io.EOF):
		return damaged("an offset lies past the end of the file")
	}
	return err
}

// decodeThrift reads a struct from the start of data, and returns its length.
func decodeThrift[T footer | spec.PageHeader](data []byte, into *T) (int, error) {
	in := &guardedThrift{BytesReader: new(thrift.CompactProtocol).NewReaderFromBytes(data), size: len(data)}
	err := thrift.NewDecoder(in).Decode(into)
	return in.BytesRead(), err
}

// guardedThrift keeps a damaged list's length from being allocated.
type guardedThrift struct {
	thrift.BytesReader
	size int
}

func (g *guardedThrift) ReadList() (thrift.List, error) {
	list, err := g.BytesReader.ReadList()
	if err == nil && int(list.Size) > g.size-g.BytesRead() {
		err = io.ErrUnexpectedEOF
	}
	return list, err
}

// Discard is how the decoder passes over a string; the embedded interface hides it.
func (g *guardedThrift) Discard(n int) (int, error) {
	return g.BytesReader.(interface{ Discard(int) (int, error) }).Discard(n)
}
