package parquet

import (
	"fmt"
	"hash/crc32"
	"io"

	spec "github.com/parquet-go/parquet-go/format"
)

// Writers aim for pages of about 1 MiB, and a few make them 100 times that.
const maxPageBytes, maxPageValues = 256 << 20, 32 << 20

const (
	// readAhead holds the next header, or many tiny pages.
	readAhead = 8 << 10
	// A header is long only for the least and greatest values in it.
	maxHeaderBytes = 32 << 20
)

// A pageReader reads one page after another. It does not go by a chunk's size,
// which old versions of parquet-mr gave too small.
type pageReader struct {
	in     io.ReaderAt
	offset int64 // of what follows ahead
	size   int64 // of the file
	ahead  []byte
	buffer []byte
}

func (r *pageReader) seek(in io.ReaderAt, size, offset int64) {
	*r = pageReader{in: in, offset: offset, size: size, buffer: r.buffer}
}

// fill makes n bytes ahead, or all that the file has left.
func (r *pageReader) fill(n int) error {
	kept := len(r.ahead)
	if kept >= n || r.offset >= r.size {
		return nil
	}
	added := int(min(int64(n-kept+readAhead), r.size-r.offset))
	r.buffer = resizePadded(r.buffer, kept+added)
	copy(r.buffer, r.ahead)
	err := readAt(r.in, r.buffer[kept:], r.offset)
	r.ahead, r.offset = r.buffer, r.offset+int64(added)
	return err
}

// next returns a page as it is stored, until the next call.
func (r *pageReader) next() (header spec.PageHeader, body []byte, err error) {
	if err := r.readHeader(&header); err != nil {
		return header, nil, err
	}
	stored, plain := int(header.CompressedPageSize), int(header.UncompressedPageSize)
	values := int(max(header.DataPageHeader.V.NumValues, header.DataPageHeaderV2.V.NumValues, header.DictionaryPageHeader.V.NumValues))
	if max(stored, plain) > maxPageBytes || values > maxPageValues {
		return header, nil, pageTooLarge(max(stored, plain), values)
	}
	if err := r.fill(stored); err != nil {
		return header, nil, err
	}
	if stored < 0 || plain < 0 || stored > len(r.ahead) {
		return header, nil, errCutShort
	}
	body, r.ahead = r.ahead[:stored], r.ahead[stored:]
	if header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(body) {
		return header, nil, damaged("a page does not match its checksum")
	}
	return header, body, nil
}

func (r *pageReader) readHeader(header *spec.PageHeader) error {
	for want := 256; ; want *= 16 {
		if err := r.fill(want); err != nil {
			return err
		}
		length, err := decodeThrift(r.ahead, header)
		if err == nil {
			r.ahead = r.ahead[length:]
			return nil
		}
		if r.offset >= r.size || want > maxHeaderBytes {
			return damaged("a page's header: %v", err)
		}
	}
}

func pageTooLarge(size, values int) error {
	return fmt.Errorf("a Parquet page claims %d bytes and %d values, over the limit of %d MiB or %d values: write the file with smaller pages",
		size, values, maxPageBytes>>20, maxPageValues)
}
