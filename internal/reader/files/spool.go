package files

import (
	"bytes"
	"fmt"
	"io"
	"os"
)

const spoolMemory = 4 << 20

// A Spool keeps bytes to be read again: in memory while they are few, then in a
// temporary file. The zero value is empty.
type Spool struct {
	memory []byte
	file   *os.File
	size   int64
}

func (s *Spool) Write(data []byte) (int, error) {
	s.size += int64(len(data))
	if s.size <= spoolMemory {
		s.memory = append(s.memory, data...)
		return len(data), nil
	}
	if s.file == nil {
		if err := s.moveToFile(); err != nil {
			return 0, err
		}
	}
	return len(data), s.store(data)
}

func (s *Spool) moveToFile() (err error) {
	s.file, err = os.CreateTemp("", "lastseen-")
	if err != nil {
		return fmt.Errorf("cannot make a temporary file: %w", err)
	}
	// Where the system allows this, even a killed process leaves no copy of the user's data.
	_ = os.Remove(s.file.Name())
	held := s.memory
	s.memory = nil
	return s.store(held)
}

func (s *Spool) store(data []byte) error {
	if _, err := s.file.Write(data); err != nil {
		return fmt.Errorf("cannot keep rows in a temporary file: %w", err)
	}
	return nil
}

// Contents returns a new reader of all that was written.
func (s *Spool) Contents() *io.SectionReader {
	if s.file == nil {
		return io.NewSectionReader(bytes.NewReader(s.memory), 0, s.size)
	}
	return io.NewSectionReader(s.file, 0, s.size)
}

// Close leaves the spool empty.
func (s *Spool) Close() {
	if s.file != nil {
		s.file.Close()
		_ = os.Remove(s.file.Name())
	}
	*s = Spool{}
}
