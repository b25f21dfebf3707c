package reader

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/parquet-go/parquet-go"
)

// parquetBlocks reads only the wanted columns, and packs their values into
// blocks as a spool does.
type parquetBlocks struct {
	source  *source
	leaves  []*parquet.Column // in the order of a row's fields; nil for an unused field
	formats []valueFormat
	groups  []parquet.RowGroup
	cursors []columnCursor
	left    int64 // rows in the open group
	row     int64
	scratch arena
	// progress spreads the file's size over its rows.
	progress    func(int64)
	bytesPerRow float64
}

// startParquet needs to seek, so anything but a plain file is copied to one.
func (s *source) startParquet(file *os.File, stream io.Reader) (err error) {
	defer recoverParquet(&err)
	p := &parquetBlocks{source: s, row: 1, progress: s.options.Progress}
	var size int64
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		size = info.Size()
	} else {
		if file, err = tempFile(); err != nil {
			return err
		}
		s.cleanups = append(s.cleanups, func() { removeTemp(file) })
		if size, err = io.Copy(file, stream); err != nil {
			return err
		}
		p.progress = nil
	}
	opened, err := parquet.OpenFile(file, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true), parquet.ReadBufferSize(32<<10))
	if err != nil {
		return damaged("Parquet", err)
	}
	p.groups, p.bytesPerRow = opened.RowGroups(), float64(size)/float64(max(opened.NumRows(), 1))

	var names []string
	leaves, lists := flatten(opened.Root())
	for _, leaf := range leaves {
		names = append(names, strings.Join(leaf.Path(), "."))
	}
	for _, name := range lists {
		if len(matchColumn(s.wanted, name)) > 0 {
			return fmt.Errorf("column %q is a list or a map, which cannot be read", name)
		} else if s.wanted == nil {
			s.remarks = append(s.remarks, fmt.Sprintf("%s: left out column %q, which is a list or a map", s.name, name))
		}
	}
	if err := s.setColumns(names); err != nil {
		return err
	}
	width := len(s.newRow())
	p.leaves, p.formats = make([]*parquet.Column, width), make([]valueFormat, width)
	for column, slot := range s.slots {
		if slot >= 0 {
			p.leaves[slot], p.formats[slot] = leaves[column], formatOf(leaves[column].Type())
		}
	}
	for _, group := range opened.Metadata().RowGroups {
		for _, leaf := range p.leaves {
			if leaf == nil {
				continue
			}
			if err := checkPages(file, &group.Columns[leaf.Index()].MetaData); err != nil {
				return err
			}
		}
	}
	s.blocks, s.decoder = p, decodePacked
	s.cleanups = append(s.cleanups, p.closeGroup)
	return nil
}

// flatten returns the columns with one value to a row, and the names of the others.
func flatten(group *parquet.Column) (leaves []*parquet.Column, lists []string) {
	for _, column := range group.Columns() {
		children := column.Columns()
		switch {
		case column.Repeated() || len(children) == 1 && children[0].Repeated():
			lists = append(lists, strings.Join(column.Path(), "."))
		case column.Leaf():
			leaves = append(leaves, column)
		default:
			innerLeaves, innerLists := flatten(column)
			leaves, lists = append(leaves, innerLeaves...), append(lists, innerLists...)
		}
	}
	return leaves, lists
}

// recoverParquet is needed because the library trusts the offsets in a file.
func recoverParquet(err *error) {
	if cause := recover(); cause != nil {
		*err = damaged("Parquet", fmt.Errorf("%v", cause))
	}
}

func (p *parquetBlocks) closeGroup() {
	for _, cursor := range p.cursors {
		if cursor.values != nil {
			cursor.values.Close()
		}
	}
	p.cursors = nil
}

func (p *parquetBlocks) next(b *block) (err error) {
	defer recoverParquet(&err)
	for p.left <= 0 {
		p.closeGroup()
		if len(p.groups) == 0 {
			return io.EOF
		}
		chunks := p.groups[0].ColumnChunks()
		p.left, p.groups = p.groups[0].NumRows(), p.groups[1:]
		p.cursors = make([]columnCursor, len(p.leaves))
		for slot, leaf := range p.leaves {
			if leaf != nil {
				p.cursors[slot].values = parquet.NewColumnChunkValueReader(chunks[leaf.Index()])
			}
		}
	}
	b.data, b.line = b.data[:0], p.row
	fields := make([]field, len(p.leaves))
	for ; p.left > 0 && len(b.data) < blockSize; p.left, p.row = p.left-1, p.row+1 {
		p.scratch.reset()
		for slot := range p.cursors {
			fields[slot] = field{}
			if p.leaves[slot] == nil {
				continue
			}
			value, err := p.cursors[slot].next()
			if err != nil {
				return damaged("Parquet", err)
			}
			if !value.IsNull() {
				start := len(p.scratch.bytes)
				p.scratch.bytes, fields[slot].kind = p.formats[slot](p.scratch.bytes, value)
				fields[slot].text = p.scratch.since(start)
			}
			if len(p.scratch.bytes) > maxRowBytes {
				return rowError{place{p.source, p.row}, fmt.Errorf("the row is over the limit of %d MiB", maxRowBytes>>20)}
			}
		}
		b.data = appendFields(b.data, fields)
	}
	if p.progress != nil {
		p.progress(int64(float64(p.row-b.line) * p.bytesPerRow))
	}
	return nil
}

func decodePacked(b *block, row rowFunc) {
	var fields []field
	for number, rest := b.line, b.data; len(rest) > 0; number++ {
		fields, rest = cutFields(rest, fields[:0])
		row(number, fields, nil)
	}
}

// columnCursor hands out a column's values one by one. Each is valid until the next.
type columnCursor struct {
	values parquet.ColumnChunkValueReader
	buffer [128]parquet.Value
	read   int
	filled int
}

func (c *columnCursor) next() (parquet.Value, error) {
	if c.read == c.filled {
		n, err := c.values.ReadValues(c.buffer[:])
		if err != nil && !errors.Is(err, io.EOF) {
			return parquet.Value{}, err
		} else if n == 0 {
			return parquet.Value{}, errors.New("a column has fewer values than there are rows")
		}
		c.read, c.filled = 0, n
	}
	c.read++
	return c.buffer[c.read-1], nil
}
