package reader

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/lastseen-sql/lastseen/internal/reader/format"
)

const spoolMemory = 4 << 20

// A spool keeps rows for a second pass: in memory while they are few, then in a
// temporary file. The zero value is empty.
type spool struct {
	rows    int64
	recent  []byte
	file    *os.File
	sources []*format.Source
}

func (s *spool) add(at format.Place, fields []format.Field) error {
	if len(s.sources) == 0 || s.sources[len(s.sources)-1] != at.Source {
		s.sources = append(s.sources, at.Source)
	}
	start := len(s.recent)
	s.recent = append(s.recent, 0, 0, 0, 0)
	s.recent = binary.AppendUvarint(binary.AppendUvarint(s.recent, uint64(len(s.sources)-1)), uint64(at.Line))
	s.recent = format.AppendFields(s.recent, fields)
	binary.LittleEndian.PutUint32(s.recent[start:], uint32(len(s.recent)-start-4))
	s.rows++
	if len(s.recent) < spoolMemory {
		return nil
	}
	var err error
	if s.file == nil {
		if s.file, err = format.TempFile(); err != nil {
			return err
		}
	}
	if _, err = s.file.Write(s.recent); err != nil {
		return fmt.Errorf("cannot keep rows in a temporary file: %w", err)
	}
	s.recent = s.recent[:0]
	return nil
}

// replay gives the rows back in order. The fields are valid during the call.
func (s *spool) replay(use func(format.Place, []format.Field) error) error {
	var all io.Reader = bytes.NewReader(s.recent)
	if s.file != nil {
		if _, err := s.file.Seek(0, io.SeekStart); err != nil {
			return err
		}
		all = io.MultiReader(s.file, all)
	}
	in := bufio.NewReaderSize(all, 64<<10)
	var fields []format.Field
	record := make([]byte, 4)
	for range s.rows {
		if _, err := io.ReadFull(in, record[:4]); err != nil {
			return err
		}
		size := int(binary.LittleEndian.Uint32(record[:4]))
		record = slices.Grow(record[:0], size)[:size]
		if _, err := io.ReadFull(in, record); err != nil {
			return err
		}
		source, n := binary.Uvarint(record)
		line, m := binary.Uvarint(record[n:])
		fields, _ = format.CutFields(record[n+m:], fields[:0])
		if err := use(format.Place{Source: s.sources[source], Line: int64(line)}, fields); err != nil {
			return err
		}
	}
	return nil
}

// close leaves the spool empty.
func (s *spool) close() {
	if s.file != nil {
		format.RemoveTemp(s.file)
	}
	*s = spool{}
}
