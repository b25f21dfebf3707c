package aggregate

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
)

// A run is records in key order. A record is a key and a blob, each after its
// length as a uvarint.

func appendRecord(record []byte, key string, blob []byte) []byte {
	record = append(binary.AppendUvarint(record, uint64(len(key))), key...)
	return append(binary.AppendUvarint(record, uint64(len(blob))), blob...)
}

// readPart reads a key or a blob. It returns io.EOF at the end of the run.
func readPart(r *bufio.Reader) ([]byte, error) {
	size, err := binary.ReadUvarint(r)
	if err != nil {
		return nil, err
	}
	part := make([]byte, size)
	_, err = io.ReadFull(r, part)
	return part, err
}

// spillFile holds runs end to end in one file, made on first use.
type spillFile struct {
	mu       sync.Mutex
	file     *os.File
	unlinked bool
	end      int64
	runs     []io.Reader
}

func (f *spillFile) addRun(write func(io.Writer) error) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if err := f.append(write); err != nil {
		return fmt.Errorf("flushing groups to a temporary file in %s: %w", os.TempDir(), err)
	}
	return nil
}

func (f *spillFile) append(write func(io.Writer) error) (err error) {
	if f.file == nil {
		if f.file, err = os.CreateTemp("", "lastseen-groups-"); err != nil {
			return err
		}
		// Where an open file can lose its name, even a killed process leaves nothing behind.
		f.unlinked = os.Remove(f.file.Name()) == nil
	}
	buffered := bufio.NewWriterSize(f.file, 64<<10)
	if err := write(buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	start := f.end
	if f.end, err = f.file.Seek(0, io.SeekCurrent); err != nil {
		return err
	}
	f.runs = append(f.runs, io.NewSectionReader(f.file, start, f.end-start))
	return nil
}

func (f *spillFile) close() error {
	if f.file == nil {
		return nil
	}
	err := f.file.Close()
	if !f.unlinked {
		err = errors.Join(err, os.Remove(f.file.Name()))
	}
	f.file = nil
	return err
}
