package reader

import (
	"fmt"
	"slices"

	"github.com/lastseen-sql/lastseen/internal/batch"
	"github.com/lastseen-sql/lastseen/internal/reader/files"
	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

// A projection says where each of the columns that a caller wants comes from.
type projection struct {
	width int // of the file's batches
	// positions has each one's position in those batches, or -1 for a constant.
	positions []int
	constants []batch.Column
}

func (p *projection) addPosition(position int) {
	p.positions, p.constants = append(p.positions, position), append(p.constants, batch.Column{})
}

// addConstant takes a folder's value for all of a file's rows. An empty one is NULL.
func (p *projection) addConstant(value string) {
	p.positions, p.constants = append(p.positions, -1), append(p.constants, constant(value))
}

func constant(value string) batch.Column {
	c := batch.Column{Kind: batch.Untyped, Dictionary: batch.NewDictionary()}
	c.AppendBytes([]byte(value))
	return c
}

// A projector applies projections. The zero value is ready.
type projector struct {
	columns []batch.Column
	zeros   []uint32
}

func (p *projector) apply(to *projection, rows *format.Rows) []batch.Column {
	p.columns = p.columns[:0]
	for i, position := range to.positions {
		if position >= 0 {
			p.columns = append(p.columns, rows.Columns[position])
			continue
		}
		if len(p.zeros) < rows.Rows {
			p.zeros = make([]uint32, 2*rows.Rows)
		}
		p.columns = append(p.columns, to.constants[i])
		p.columns[i].Codes = p.zeros[:rows.Rows]
	}
	return p.columns
}

// partitionNames returns the columns that name=value folders give any of the paths.
func partitionNames(paths []string) (all []string) {
	for _, path := range paths {
		names, _ := files.Partitions(path)
		for _, name := range names {
			if !slices.Contains(all, name) {
				all = append(all, name)
			}
		}
	}
	return all
}

// selectNames selects columns as a user names them, and returns the names of the
// batches' columns. A file's own column comes before a folder's of that name.
func (in *input) selectNames(wanted, partitions []string) (p *projection, selected []string, err error) {
	p = new(projection)
	keyed, isKeyed := in.parts.(format.Keyed)
	var columns []int
	for _, name := range wanted {
		matches := format.MatchColumn(in.parts.Columns(), name)
		var position int
		switch {
		case matches == nil && format.MatchColumn(partitions, name) != nil:
			p.addConstant(in.partition(name))
			continue
		case len(matches) == 1:
			position = slices.Index(append(columns, matches[0]), matches[0])
		case isKeyed:
			matches, position = []int{-1}, slices.Index(append(selected, name), name)
		case matches == nil:
			return nil, nil, in.noSuchColumn(name)
		default:
			return nil, nil, fmt.Errorf("columns %d and %d are both named %q; rename one", matches[0]+1, matches[1]+1, name)
		}
		if position == len(selected) {
			columns, selected = append(columns, matches[0]), append(selected, name)
		}
		p.addPosition(position)
	}
	p.width = len(selected)
	if isKeyed {
		return p, selected, keyed.SelectNames(append([]string{}, selected...))
	}
	return p, selected, in.parts.(format.File).Select(columns)
}

func (in *input) partition(name string) string {
	names, values := files.Partitions(in.path)
	if matches := format.MatchColumn(names, name); matches != nil {
		return values[matches[len(matches)-1]]
	}
	return ""
}
