package parquet

import (
	"math/bits"
	"slices"

	spec "github.com/parquet-go/parquet-go/format"

	"github.com/lastseen-sql/lastseen/internal/batch"
)

const plainDictionary = spec.PlainDictionary //nolint:staticcheck // deprecated for writers, but many files have it

// A chunk decodes one leaf of a row group, a page at a time. A page's entry is a
// value, or the mark of a NULL or an empty list at or above the leaf.
type chunk struct {
	leaf  *field
	codec codec
	pages pageReader
	left  int64 // entries in the pages to come

	// page has a row for each entry. Levels that are empty are all at their highest.
	page                     batch.Column
	definitions, repetitions []uint32

	dictionary        batch.Column
	dictionaryNumber  uint64
	dictionaryBytes   []byte
	dictionaryDecoder valueDecoder

	plain   []byte
	decoder valueDecoder
	codes   []uint32
	nulls   []bool
}

func (c *chunk) start(f *File, leaf *field, stored *columnChunk) (err error) {
	switch {
	case stored.Crypto.Value != nil:
		return unsupported("encryption, of column %q", leaf.path)
	case stored.FilePath != "":
		return unsupported("columns in other files, as a _metadata file has")
	case stored.Pages.Type != leaf.values.physical:
		return damaged("column %q is not stored as the schema says", leaf.path)
	}
	offset := stored.Pages.DataOffset
	if dictionary := stored.Pages.DictionaryOffset; dictionary > 0 && dictionary < offset {
		offset = dictionary
	}
	c.pages.seek(f.in, f.size, offset)
	c.leaf, c.left, c.page, c.dictionary, c.dictionaryNumber = leaf, stored.Pages.NumValues, batch.Column{}, batch.Column{}, 0
	c.codec, err = codecOf(stored.Pages.Codec)
	return err
}

// nextPage moves to the next page that has entries.
func (c *chunk) nextPage() error {
	if c.left <= 0 {
		return damaged("a column has fewer values than there are rows")
	}
	for before := c.left; c.left == before; {
		header, body, err := c.pages.next()
		if err != nil {
			return err
		}
		size := int(header.UncompressedPageSize)
		switch {
		case header.Type == spec.DictionaryPage && header.DictionaryPageHeader.Valid:
			err = c.readDictionary(&header.DictionaryPageHeader.V, body, size)
		case header.Type == spec.DataPage && header.DataPageHeader.Valid:
			err = c.readPageV1(&header.DataPageHeader.V, body, size)
		case header.Type == spec.DataPageV2 && header.DataPageHeaderV2.Valid:
			err = c.readPageV2(&header.DataPageHeaderV2.V, body, size)
		case header.Type > spec.DataPageV2:
			err = unsupported("page type %d", header.Type)
		case header.Type != spec.IndexPage:
			err = damaged("a page lacks its header")
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// expand returns the plain bytes of a page, in buffer if they were compressed.
func (c *chunk) expand(buffer *[]byte, packed []byte, size int) ([]byte, error) {
	if c.codec == nil {
		return packed, nil
	}
	*buffer = resizePadded(*buffer, size)
	if size == 0 {
		return *buffer, nil
	}
	if err := c.codec(*buffer, packed); err != nil {
		return nil, damaged("%v", err)
	}
	return *buffer, nil
}

func (c *chunk) readDictionary(header *spec.DictionaryPageHeader, body []byte, size int) error {
	if header.Encoding != spec.Plain && header.Encoding != plainDictionary {
		return unsupportedEncoding(header.Encoding, &c.leaf.values)
	}
	if header.NumValues < 0 || c.dictionaryNumber != 0 {
		return damaged("a dictionary page is out of place")
	}
	if c.codec == nil { // the next page will take its place
		c.dictionaryBytes = resizePadded(c.dictionaryBytes, len(body))
		body = c.dictionaryBytes[:copy(c.dictionaryBytes, body)]
	}
	data, err := c.expand(&c.dictionaryBytes, body, size)
	if err != nil {
		return err
	}
	c.dictionaryNumber = batch.NewDictionary()
	c.dictionary, err = c.dictionaryDecoder.decode(&c.leaf.values, spec.Plain, data, int(header.NumValues))
	return err
}

// readPageV1 reads a page whose levels are compressed with its values.
func (c *chunk) readPageV1(header *spec.DataPageHeader, body []byte, size int) error {
	entries := int(header.NumValues)
	if err := c.take(entries); err != nil || entries == 0 {
		return err
	}
	data, err := c.expand(&c.plain, body, size)
	if err == nil {
		data, err = cutLevels(&c.repetitions, data, header.RepetitionLevelEncoding, entries, c.leaf.repetition)
	}
	if err == nil {
		data, err = cutLevels(&c.definitions, data, header.DefinitionLevelEncoding, entries, c.leaf.definition)
	}
	if err != nil {
		return err
	}
	return c.readValues(header.Encoding, data, entries)
}

// readPageV2 reads a page whose levels stand uncompressed before its values.
func (c *chunk) readPageV2(header *spec.DataPageHeaderV2, body []byte, size int) error {
	entries := int(header.NumValues)
	if err := c.take(entries); err != nil || entries == 0 {
		return err
	}
	middle := int(header.RepetitionLevelsByteLength)
	end := middle + int(header.DefinitionLevelsByteLength)
	if middle < 0 || end < middle || end > min(len(body), size) {
		return errCutShort
	}
	data := body[end:]
	err := decodeLevels(&c.repetitions, body[:middle], entries, c.leaf.repetition)
	if err == nil {
		err = decodeLevels(&c.definitions, body[middle:end], entries, c.leaf.definition)
	}
	if err == nil && (header.IsCompressed.V || !header.IsCompressed.Valid) {
		data, err = c.expand(&c.plain, data, size-end)
	}
	if err != nil {
		return err
	}
	return c.readValues(header.Encoding, data, entries)
}

func (c *chunk) take(entries int) error {
	if entries < 0 || int64(entries) > c.left {
		return damaged("a page has more values than its column")
	}
	c.left -= int64(entries)
	return nil
}

// cutLevels decodes the levels at the start of data, and returns the rest.
func cutLevels(levels *[]uint32, data []byte, encoding spec.Encoding, entries int, highest uint32) ([]byte, error) {
	width := bits.Len32(highest)
	switch {
	case highest == 0:
		*levels = (*levels)[:0]
		return data, nil
	case encoding == spec.RLE:
		runs, rest, err := cutSized(data)
		if err != nil {
			return nil, err
		}
		return rest, decodeLevels(levels, runs, entries, highest)
	case encoding != spec.BitPacked:
		return nil, unsupported("encoding %d for levels", encoding)
	case len(data) < (entries*width+7)/8:
		return nil, errCutShort
	}
	*levels = resize(*levels, entries)
	unpackHighFirst(*levels, data, width)
	return data[(entries*width+7)/8:], checkLevels(*levels, highest)
}

func decodeLevels(levels *[]uint32, runs []byte, entries int, highest uint32) error {
	if highest == 0 || isOneRun(runs, entries, highest) {
		*levels = (*levels)[:0]
		return nil
	}
	*levels = resize(*levels, entries)
	if err := decodeRuns(*levels, runs, bits.Len32(highest)); err != nil {
		return err
	}
	return checkLevels(*levels, highest)
}

func checkLevels(levels []uint32, highest uint32) error {
	if slices.Max(levels) > highest {
		return damaged("a page has a level that the schema does not")
	}
	return nil
}

func (c *chunk) readValues(encoding spec.Encoding, data []byte, entries int) (err error) {
	present := entries
	c.nulls = resize(c.nulls, len(c.definitions))
	for i, level := range c.definitions {
		c.nulls[i] = level != c.leaf.definition
		if c.nulls[i] {
			present--
		}
	}
	if present > 0 && (encoding == spec.RLEDictionary || encoding == plainDictionary) {
		err = c.readCodes(data, present)
	} else {
		c.decoder.spreads = present < entries
		c.page, err = c.decoder.decode(&c.leaf.values, encoding, data, present)
	}
	if err == nil && present < entries {
		spreadOverNulls(&c.page, c.nulls)
	}
	return err
}

func (c *chunk) readCodes(data []byte, count int) error {
	if len(data) == 0 {
		return errCutShort
	}
	c.codes = resize(c.codes, count)
	if err := decodeRuns(c.codes, data[1:], int(data[0])); err != nil {
		return err
	}
	if int64(slices.Max(c.codes)) >= int64(c.dictionary.Len()) {
		return damaged("a page points outside its dictionary")
	}
	c.page = c.dictionary
	c.page.Dictionary, c.page.Codes, c.page.Nulls = c.dictionaryNumber, c.codes, nil
	if len(c.dictionary.Nulls) > 0 { // it holds NaN
		c.page.Nulls = make([]bool, count)
		for row, code := range c.codes {
			c.page.Nulls[row] = c.dictionary.IsNull(int(code))
		}
	}
	return nil
}

// spreadOverNulls moves each of a page's values to its entry's row. The page takes over nulls.
func spreadOverNulls(page *batch.Column, nulls []bool) {
	switch {
	case page.Dictionary != 0:
		page.Codes = spread(page.Codes, nulls)
	case page.Kind.HasBytes():
		page.Spans = spread(page.Spans, nulls)
	case page.Kind == batch.Float:
		page.Floats = spread(page.Floats, nulls)
	default:
		page.Ints = spread(page.Ints, nulls)
	}
	for row, value := 0, 0; value < len(page.Nulls); row++ {
		if !nulls[row] {
			nulls[row] = page.Nulls[value]
			value++
		}
	}
	page.Nulls = nulls
}

func spread[T any](values []T, nulls []bool) []T {
	next := len(values) - 1
	values = resize(values, len(nulls))
	for row := len(nulls) - 1; row > next; row-- {
		var value T
		if !nulls[row] {
			value = values[next]
			next--
		}
		values[row] = value
	}
	return values
}
