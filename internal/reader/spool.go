package reader

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"slices"
)

const spoolMemory = 4 << 20

// A spool keeps rows for a second pass: in memory while they are few, then in a
// temporary file. The zero value is empty.
type spool struct {
	rows    int64
	recent  []byte
	file    *os.File
	sources []*source
}

// appendFields writes a count, then each field's length and kind, and its text.
func appendFields(into []byte, fields []field) []byte {
	into = binary.AppendUvarint(into, uint64(len(fields)))
	for _, f := range fields {
		into = append(binary.AppendUvarint(into, uint64(len(f.text))<<2|uint64(f.kind)), f.text...)
	}
	return into
}

// cutFields undoes appendFields.
func cutFields(data []byte, fields []field) ([]field, []byte) {
	count, n := binary.Uvarint(data)
	data = data[n:]
	for range count {
		tag, n := binary.Uvarint(data)
		end := n + int(tag>>2)
		fields, data = append(fields, field{data[n:end], fieldKind(tag & 3)}), data[end:]
	}
	return fields, data
}

func (s *spool) add(at place, fields []field) error {
	if len(s.sources) == 0 || s.sources[len(s.sources)-1] != at.source {
		s.sources = append(s.sources, at.source)
	}
	start := len(s.recent)
	s.recent = append(s.recent, 0, 0, 0, 0)
	s.recent = binary.AppendUvarint(binary.AppendUvarint(s.recent, uint64(len(s.sources)-1)), uint64(at.line))
	s.recent = appendFields(s.recent, fields)
	binary.LittleEndian.PutUint32(s.recent[start:], uint32(len(s.recent)-start-4))
	s.rows++
	if len(s.recent) < spoolMemory {
		return nil
	}
	var err error
	if s.file == nil {
		if s.file, err = tempFile(); err != nil {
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
func (s *spool) replay(use func(place, []field) error) error {
	var all io.Reader = bytes.NewReader(s.recent)
	if s.file != nil {
		if _, err := s.file.Seek(0, io.SeekStart); err != nil {
			return err
		}
		all = io.MultiReader(s.file, all)
	}
	in := bufio.NewReaderSize(all, 64<<10)
	var fields []field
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
		fields, _ = cutFields(record[n+m:], fields[:0])
		if err := use(place{s.sources[source], int64(line)}, fields); err != nil {
			return err
		}
	}
	return nil
}

// close leaves the spool empty.
func (s *spool) close() {
	if s.file != nil {
		removeTemp(s.file)
	}
	*s = spool{}
}

// tempFile unlinks the file at once where the system allows that, so that
// even a killed process leaves no copy of the user's data.
func tempFile() (*os.File, error) {
	file, err := os.CreateTemp("", "lastseen-")
	if err != nil {
		return nil, fmt.Errorf("cannot make a temporary file: %w", err)
	}
	_ = os.Remove(file.Name())
	return file, nil
}

func removeTemp(file *os.File) {
	file.Close()
	_ = os.Remove(file.Name())
}
