package parquet

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/parquet-go/parquet-go"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// parquetBlocks reads only the wanted columns, and packs their values into
// blocks as a spool does.
type parquetBlocks struct {
	Source  *format.Source
	leaves  []*parquet.Column // in the order of a row's fields; nil for an unused field
	formats []valueFormat
	groups  []parquet.RowGroup
	cursors []columnCursor
	left    int64 // rows in the open group
	row     int64
	scratch format.Arena
	// progress spreads the file's size over its rows.
	progress    func(int64)
	bytesPerRow float64
}

// Start needs to seek, so anything but a plain file is copied to one.
func Start(s *format.Source, file *os.File, stream io.Reader) (err error) {
	defer recoverParquet(&err)
	p := &parquetBlocks{Source: s, row: 1, progress: s.Settings.Progress}
	var size int64
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		size = info.Size()
	} else {
		if file, err = format.TempFile(); err != nil {
			return err
		}
		s.Cleanups = append(s.Cleanups, func() { format.RemoveTemp(file) })
		if size, err = io.Copy(file, stream); err != nil {
			return err
		}
		p.progress = nil
	}
	opened, err := parquet.OpenFile(file, size, parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true), parquet.ReadBufferSize(32<<10))
	if err != nil {
		return format.Damaged("Parquet", err)
	}
	p.groups, p.bytesPerRow = opened.RowGroups(), float64(size)/float64(max(opened.NumRows(), 1))

	var names []string
	leaves, lists := oldFlatten(opened.Root())
	for _, leaf := range leaves {
		names = append(names, strings.Join(leaf.Path(), "."))
	}
	for _, name := range lists {
		if len(format.MatchColumn(s.Wanted, name)) > 0 {
			return fmt.Errorf("column %q is a list or a map, which cannot be read", name)
		} else if s.Wanted == nil {
			s.Remarks = append(s.Remarks, fmt.Sprintf("%s: left out column %q, which is a list or a map", s.Name, name))
		}
	}
	if err := s.SetColumns(names); err != nil {
		return err
	}
	width := len(s.NewRow())
	p.leaves, p.formats = make([]*parquet.Column, width), make([]valueFormat, width)
	for column, slot := range s.Slots {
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
	s.Blocks, s.Decoder = p, decodePacked
	s.Cleanups = append(s.Cleanups, p.closeGroup)
	return nil
}

// oldFlatten returns the columns with one value to a row, and the names of the others.
func oldFlatten(group *parquet.Column) (leaves []*parquet.Column, lists []string) {
	for _, column := range group.Columns() {
		children := column.Columns()
		switch {
		case column.Repeated() || len(children) == 1 && children[0].Repeated():
			lists = append(lists, strings.Join(column.Path(), "."))
		case column.Leaf():
			leaves = append(leaves, column)
		default:
			innerLeaves, innerLists := oldFlatten(column)
			leaves, lists = append(leaves, innerLeaves...), append(lists, innerLists...)
		}
	}
	return leaves, lists
}

// recoverParquet is needed because the library trusts the offsets in a file.
func recoverParquet(err *error) {
	if cause := recover(); cause != nil {
		*err = format.Damaged("Parquet", fmt.Errorf("%v", cause))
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

func (p *parquetBlocks) Next(b *format.Block) (err error) {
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
	b.Data, b.Line = b.Data[:0], p.row
	fields := make([]format.Field, len(p.leaves))
	for ; p.left > 0 && len(b.Data) < format.BlockSize; p.left, p.row = p.left-1, p.row+1 {
		p.scratch.Reset()
		for slot := range p.cursors {
			fields[slot] = format.Field{}
			if p.leaves[slot] == nil {
				continue
			}
			value, err := p.cursors[slot].next()
			if err != nil {
				return format.Damaged("Parquet", err)
			}
			if !value.IsNull() {
				start := len(p.scratch.Bytes)
				p.scratch.Bytes, fields[slot].Kind = p.formats[slot](p.scratch.Bytes, value)
				fields[slot].Text = p.scratch.Since(start)
			}
			if len(p.scratch.Bytes) > format.MaxRowBytes {
				return format.RowError{At: format.Place{Source: p.Source, Line: p.row}, Cause: fmt.Errorf("the row is over the limit of %d MiB", format.MaxRowBytes>>20)}
			}
		}
		b.Data = format.AppendFields(b.Data, fields)
	}
	if p.progress != nil {
		p.progress(int64(float64(p.row-b.Line) * p.bytesPerRow))
	}
	return nil
}

func decodePacked(b *format.Block, row format.RowFunc) {
	var fields []format.Field
	for number, rest := b.Line, b.Data; len(rest) > 0; number++ {
		fields, rest = format.CutFields(rest, fields[:0])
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
