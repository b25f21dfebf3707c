package parquet

import (
	"bufio"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	thrifted "github.com/parquet-go/parquet-go/format"
)

// Writers aim for pages of about 1 MiB, and a few make them 100 times that.
const oldPageBytes, oldPageValues = 256 << 20, 32 << 20

// checkPages walks a column chunk's page headers, because the library allocates
// whatever they claim.
func checkPages(file io.ReaderAt, chunk *thrifted.ColumnMetaData) error {
	offset := chunk.DataPageOffset
	if chunk.DictionaryPageOffset != 0 {
		offset = chunk.DictionaryPageOffset
	}
	buffered := bufio.NewReaderSize(nil, 512)
	for end := offset + chunk.TotalCompressedSize; offset < end; {
		section := io.NewSectionReader(file, offset, end-offset)
		buffered.Reset(section)
		var header thrifted.PageHeader
		if err := thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(buffered)).Decode(&header); err != nil || header.CompressedPageSize < 0 {
			return nil //nolint:nilerr // the library stops here too, if it has to read this far
		}
		size := max(header.CompressedPageSize, header.UncompressedPageSize)
		values := max(header.DataPageHeader.V.NumValues, header.DataPageHeaderV2.V.NumValues, header.DictionaryPageHeader.V.NumValues)
		if size > oldPageBytes || values > oldPageValues {
			return fmt.Errorf("a Parquet page claims %d bytes and %d values, over the limit of %d MiB or %d values: write the file with smaller pages",
				size, values, oldPageBytes>>20, oldPageValues)
		}
		read, _ := section.Seek(0, io.SeekCurrent)
		offset += read - int64(buffered.Buffered()) + int64(header.CompressedPageSize)
	}
	return nil
}
