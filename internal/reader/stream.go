package reader

import (
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/lastseen-sql/lastseen/internal/reader/files"
)

// A stream is the bytes of a file as they are stored.
type stream struct {
	io.Reader
	// whole is set if they can be read in any order, as a pipe's cannot.
	whole    *io.SectionReader
	progress func(bytes int64)
	file     *os.File // to be closed
}

func (o *Options) openStream(path string) (s stream, err error) {
	s = stream{Reader: o.Stdin, progress: o.Progress}
	if path != stdinPath {
		if s.file, err = os.Open(path); err != nil {
			return s, err
		}
		s.Reader = s.file
	}
	if file, ok := s.Reader.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			s.whole = io.NewSectionReader(file, 0, info.Size())
		}
	}
	if o.Limit != nil {
		if size, ok := o.Limit(path); ok {
			s.Reader = io.LimitReader(s.Reader, size)
		}
	}
	return s, nil
}

// countingReader feeds the progress bar.
type countingReader struct {
	io.Reader
	progress func(int64)
}

func (c countingReader) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.progress(int64(n))
	return n, err
}

// A snapshot lets a stream be read again, and give the same bytes.
type snapshot struct {
	path string
	info fs.FileInfo // of a file, which is read only as far as it first went
	copy files.Spool // of anything else
}

// take returns the stream to read the first time.
func (s *snapshot) take(path string, from stream) stream {
	s.path = path
	if from.file != nil && from.whole != nil && from.whole.Size() > 0 {
		s.info, _ = from.file.Stat()
	}
	if s.info != nil {
		from.Reader = io.LimitReader(from.Reader, s.info.Size())
	} else {
		from.Reader, from.whole = io.TeeReader(from.Reader, &s.copy), nil
	}
	return from
}

var errChanged = errors.New("the file has changed since it was first read; read a copy of it")

// open allows for a log that has grown.
func (s *snapshot) open() (stream, error) {
	if s.info == nil {
		return stream{Reader: s.copy.Contents(), whole: s.copy.Contents()}, nil
	}
	file, err := os.Open(s.path)
	if err != nil {
		return stream{}, err
	}
	now, err := file.Stat()
	if err != nil || !os.SameFile(s.info, now) || now.Size() <= s.info.Size() && !now.ModTime().Equal(s.info.ModTime()) {
		file.Close()
		return stream{}, &fs.PathError{Op: "read", Path: s.path, Err: errChanged}
	}
	whole := io.NewSectionReader(file, 0, s.info.Size())
	return stream{Reader: whole, whole: whole, file: file}, nil
}
