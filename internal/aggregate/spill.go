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

// readBuffers is the memory that the runs' read buffers share.
const readBuffers = 8 << 20

// A run is records in key order. A record is a key and a value, each after its
// length as a uvarint.
type run struct{ *bufio.Reader }

func writeRecord(out *bufio.Writer, key, value []byte) error {
	head := binary.AppendUvarint(out.AvailableBuffer(), uint64(len(key)))
	head = binary.AppendUvarint(append(head, key...), uint64(len(value)))
	if _, err := out.Write(head); err != nil {
		return err
	}
	_, err := out.Write(value)
	return err
}

// readPart reads a key or a value. It returns io.EOF at the end of the run.
func (r run) readPart() ([]byte, error) {
	size, err := binary.ReadUvarint(r)
	if err != nil {
		return nil, err
	}
	part := make([]byte, size)
	_, err = io.ReadFull(r, part)
	return part, err
}

func (r run) eachKey(use func(key []byte)) error {
	for {
		key, err := r.readPart()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		use(key)
		size, err := binary.ReadUvarint(r)
		if err != nil {
			return err
		}
		if _, err := r.Discard(int(size)); err != nil {
			return err
		}
	}
}

// spillFile holds runs end to end in one file, made on first use.
type spillFile struct {
	mu       sync.Mutex
	file     *os.File
	unlinked bool
	runs     []int64 // where each ends
}

func (f *spillFile) addRun(write func(*bufio.Writer) error) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if err := f.append(write); err != nil {
		return fmt.Errorf("flushing groups to a temporary file in %s: %w", os.TempDir(), err)
	}
	return nil
}

func (f *spillFile) append(write func(*bufio.Writer) error) (err error) {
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
	end, err := f.file.Seek(0, io.SeekCurrent)
	if err == nil {
		f.runs = append(f.runs, end)
	}
	return err
}

// open returns a reader at the start of each run.
func (f *spillFile) open() []run {
	var runs []run
	var start int64
	for _, end := range f.runs {
		section := io.NewSectionReader(f.file, start, end-start)
		runs = append(runs, run{bufio.NewReaderSize(section, min(readBuffers/len(f.runs), 64<<10))})
		start = end
	}
	return runs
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
