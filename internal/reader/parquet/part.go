package parquet

import (
	"fmt"
	"io"

	"github.com/lastseen-sql/lastseen/internal/batch"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// A part is a row group. It is a [format.Part].
type part struct {
	file    *File
	columns []columnReader
	row     int64 // the next one's number in the file
	left    int64
}

// A columnReader hands out a column's rows from a run of decoded ones: a page,
// or the JSON of some lists.
type columnReader struct {
	field  *field
	leaves []leafCursor
	run    *batch.Column
	given  int // rows of run
	json   batch.Column
}

func (p *part) start(f *File, group *rowGroup) error {
	p.file, p.row, p.left = f, f.nextRow, group.NumRows
	p.columns = resize(p.columns, len(f.selected))
	for i, field := range f.selected {
		if err := p.columns[i].start(f, field, group); err != nil {
			return err
		}
	}
	return nil
}

func (r *columnReader) start(f *File, column *field, group *rowGroup) error {
	r.field, r.leaves, r.run, r.given = column, resize(r.leaves, len(column.leaves)), &r.json, 0
	r.json.Reset(batch.Text)
	for i, leaf := range column.leaves {
		r.leaves[i].entry = 0
		if err := r.leaves[i].start(f, leaf, &group.Columns[leaf.firstLeaf]); err != nil {
			return err
		}
	}
	if column.isFlat() && r.leaves[0].left != group.NumRows {
		return damaged("column %q has %d values for %d rows", column.path, r.leaves[0].left, group.NumRows)
	}
	return nil
}

// Decode gives the next rows. A batch ends where any of its columns' runs does.
func (p *part) Decode(rows *format.Rows) error {
	rows.Rows = 0
	if p.left == 0 {
		return io.EOF
	}
	count := int(min(p.left, format.BatchRows))
	for i := range p.columns {
		column := &p.columns[i]
		if err := column.refill(p.left); err != nil {
			return fmt.Errorf("column %q, from row %d: %w", column.field.path, p.row, err)
		}
		count = min(count, column.run.Len()-column.given)
	}
	for i := range p.columns {
		rows.Columns[i] = p.columns[i].take(count)
	}
	rows.Rows, rows.FirstLine = count, p.row
	p.row, p.left = p.row+int64(count), p.left-int64(count)
	if f := p.file; f.progress != nil {
		f.progress(int64(float64(f.size) * float64(count) / float64(f.rows)))
	}
	return nil
}

// refill makes sure that the run has a row to give.
func (r *columnReader) refill(rowsLeft int64) error {
	if r.given < r.run.Len() {
		return nil
	}
	r.given = 0
	if !r.field.isFlat() {
		return r.assemble(rowsLeft)
	}
	r.run = &r.leaves[0].page
	return r.leaves[0].nextPage()
}

func (r *columnReader) take(count int) batch.Column {
	column, start, end := *r.run, r.given, r.given+count
	r.given = end
	switch {
	case column.Dictionary != 0:
		column.Codes = column.Codes[start:end]
	case column.Kind.HasBytes():
		column.Spans = column.Spans[start:end]
	case column.Kind == batch.Float:
		column.Floats = column.Floats[start:end]
	default:
		column.Ints = column.Ints[start:end]
	}
	column.Nulls = column.Nulls[min(start, len(column.Nulls)):min(end, len(column.Nulls))]
	return column
}
