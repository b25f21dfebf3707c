package filesource

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const (
	// endBytes is how much of a file's start and end go into its fingerprint.
	endBytes = 16 << 10
	// A file that changed this recently may still be being written.
	settleTime = 5 * time.Minute
)

// file is a path as it was at one moment.
type file struct {
	// fingerprint is "" for a pipe. Renaming a file keeps it, as rotation does,
	// unless that changes the name=value folders, which are columns.
	fingerprint string
	size        int64
	// wholeLines is how many bytes are safe to read of a text that may be growing, or else -1.
	wholeLines int64
}

func inspect(path string, now time.Time) (file, error) {
	f := file{wholeLines: -1}
	if path == "-" {
		return f, nil
	}
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return f, err
	}
	f.size = info.Size()
	head, tail, err := readEnds(path, f.size)
	if err != nil {
		return f, err
	}
	digest := sha256.New()
	fmt.Fprintf(digest, "%d %d %q ", f.size, info.ModTime().UnixNano(), partitionOf(path))
	digest.Write(head)
	digest.Write(tail)
	f.fingerprint = fmt.Sprintf("%x", digest.Sum(nil)[:8])
	if now.Sub(info.ModTime()).Abs() < settleTime && isLines(head, tail) {
		f.wholeLines = f.size - int64(len(unfinishedLine(tail)))
	}
	return f, nil
}

func readEnds(path string, size int64) (head, tail []byte, err error) {
	in, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer in.Close()
	if head, err = io.ReadAll(io.NewSectionReader(in, 0, min(size, endBytes))); err != nil {
		return nil, nil, err
	}
	tail, err = io.ReadAll(io.NewSectionReader(in, max(size-endBytes, 0), min(size, endBytes)))
	return head, tail, err
}

func partitionOf(path string) (folders []string) {
	for folder := range strings.SplitSeq(filepath.ToSlash(filepath.Dir(path)), "/") {
		if strings.Contains(folder, "=") {
			folders = append(folders, folder)
		}
	}
	return folders
}

// isLines reports whether a file can be cut after a line-end byte. gzip, zstd,
// Parquet and UTF-16 cannot, nor a JSON array.
func isLines(head, tail []byte) bool {
	for _, magic := range []string{"\x1f\x8b", "\x28\xb5\x2f\xfd", "PAR1"} {
		if bytes.HasPrefix(head, []byte(magic)) {
			return false
		}
	}
	isArray := bytes.HasPrefix(bytes.TrimLeft(head, "\ufeff \t\r\n"), []byte("[")) && bytes.HasSuffix(bytes.TrimSpace(tail), []byte("]"))
	return !isArray && bytes.IndexByte(head, 0) < 0
}

// unfinishedLine returns what follows the last line end, unless that is plainly whole.
func unfinishedLine(tail []byte) []byte {
	end := bytes.LastIndexAny(tail, "\r\n")
	line := bytes.TrimSpace(tail[end+1:])
	if end < 0 || len(line) == 0 || line[0] == '{' && json.Valid(line) {
		return nil
	}
	return tail[end+1:]
}
