package parquet

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"sync"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	spec "github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

// A codec fills plain, whose length the page's header gives.
type codec func(plain, packed []byte) error

var codecs = map[spec.CompressionCodec]codec{
	spec.Uncompressed: nil,
	spec.Snappy:       fromSnappy,
	spec.Gzip:         fromGzip,
	spec.Brotli:       fromBrotli,
	spec.Lz4:          fromHadoopLZ4,
	spec.Zstd:         fromZstd,
	spec.Lz4Raw:       fromLZ4,
}

func codecOf(code spec.CompressionCodec) (codec, error) {
	c, known := codecs[code]
	switch {
	case known:
		return c, nil
	case code == spec.LZO:
		return nil, unsupported("LZO compression")
	}
	return nil, unsupported("compression codec %d", code)
}

var errPageSize = errors.New("a page is not of the size that its header gives")

func checkSize(got int, plain []byte, err error) error {
	if err == nil && got != len(plain) {
		return errPageSize
	}
	return err
}

func fromSnappy(plain, packed []byte) error {
	size, err := snappy.DecodedLen(packed)
	if err := checkSize(size, plain, err); err != nil {
		return err
	}
	_, err = snappy.Decode(plain, packed)
	return err
}

var gzipReaders = sync.Pool{New: func() any { return new(gzip.Reader) }}

func fromGzip(plain, packed []byte) error {
	in := gzipReaders.Get().(*gzip.Reader)
	defer gzipReaders.Put(in)
	if err := in.Reset(bytes.NewReader(packed)); err != nil {
		return err
	}
	return readExactly(plain, in)
}

func fromBrotli(plain, packed []byte) error {
	return readExactly(plain, brotli.NewReader(bytes.NewReader(packed)))
}

// readExactly goes on to the stream's end, where its checksum is.
func readExactly(plain []byte, in io.Reader) error {
	if _, err := io.ReadFull(in, plain); err != nil {
		return err
	}
	extra, err := io.Copy(io.Discard, io.LimitReader(in, 1))
	return checkSize(len(plain)+int(extra), plain, err)
}

var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecoderConcurrency(0), zstd.WithDecodeAllCapLimit(true))
})

func fromZstd(plain, packed []byte) error {
	decoder, err := zstdDecoder()
	if err != nil {
		return err
	}
	decoded, err := decoder.DecodeAll(packed, plain[:0])
	return checkSize(len(decoded), plain, err)
}

func fromLZ4(plain, packed []byte) error {
	size, err := lz4.UncompressBlock(packed, plain)
	return checkSize(size, plain, err)
}

// fromHadoopLZ4 reads the codec that writers disagreed on: Hadoop frames its
// blocks, and others wrote a bare block or an LZ4 file under the same code.
func fromHadoopLZ4(plain, packed []byte) error {
	switch {
	case fromHadoopFrames(plain, packed):
		return nil
	case bytes.HasPrefix(packed, []byte("\x04\x22\x4d\x18")):
		return readExactly(plain, lz4.NewReader(bytes.NewReader(packed)))
	}
	return fromLZ4(plain, packed)
}

// fromHadoopFrames reads frames that each give their plain length, and then
// blocks that each give their packed length.
func fromHadoopFrames(plain, packed []byte) bool {
	cutLength := func(limit int) (length int, ok bool) {
		if len(packed) < 4 || int64(binary.BigEndian.Uint32(packed)) > int64(limit) {
			return 0, false
		}
		length, packed = int(binary.BigEndian.Uint32(packed)), packed[4:]
		return length, true
	}
	for len(packed) > 0 {
		left, ok := cutLength(len(plain))
		for ok && left > 0 {
			var block int
			block, ok = cutLength(len(packed) - 4)
			size, err := lz4.UncompressBlock(packed[:block], plain[:left])
			ok = ok && err == nil
			plain, packed, left = plain[size:], packed[block:], left-size
		}
		if !ok {
			return false
		}
	}
	return len(plain) == 0
}
