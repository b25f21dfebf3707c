package aggregate

import (
	"bufio"
	"bytes"
	"container/heap"
	"errors"
	"io"

	"github.com/lastseen-sql/lastseen/sketch"
	"github.com/lastseen-sql/lastseen/sketchcodec"
)

// readBuffers is the memory that the runs' read buffers share.
const readBuffers = 16 << 20

// Cursor gives each key once, in order, with its encoded sketch. It is not safe
// for concurrent use, and is valid until its table closes.
type Cursor struct {
	runs runHeap
}

// run has read its next key, and not yet the blob, which may be large.
type run struct {
	key    []byte
	reader *bufio.Reader
}

func newCursor(runs []io.Reader) (*Cursor, error) {
	c := new(Cursor)
	for _, source := range runs {
		reader := bufio.NewReaderSize(source, min(readBuffers/len(runs), 64<<10))
		switch key, err := readPart(reader); {
		case err == nil:
			c.runs = append(c.runs, &run{key, reader})
		case !errors.Is(err, io.EOF):
			return nil, err
		}
	}
	heap.Init(&c.runs)
	return c, nil
}

// More reports whether Next has a group to give.
func (c *Cursor) More() bool { return len(c.runs) > 0 }

// Next returns the next group. The caller may keep both slices.
func (c *Cursor) Next() (key, blob []byte, err error) {
	key = c.runs[0].key
	blob, err = c.pop()
	if err != nil || !c.at(key) {
		return key, blob, err
	}
	union, err := sketchcodec.Decode(blob)
	for err == nil && c.at(key) {
		blob, err = c.pop()
		if err == nil {
			err = mergeBlob(union, blob)
		}
	}
	if err != nil {
		return nil, nil, err
	}
	blob, err = sketchcodec.Encode(union)
	return key, blob, err
}

func (c *Cursor) at(key []byte) bool {
	return c.More() && bytes.Equal(c.runs[0].key, key)
}

// pop returns the blob under the smallest key, and moves its run on.
func (c *Cursor) pop() ([]byte, error) {
	first := c.runs[0]
	blob, err := readPart(first.reader)
	if err != nil {
		return nil, err
	}
	switch first.key, err = readPart(first.reader); {
	case err == nil:
		heap.Fix(&c.runs, 0)
	case errors.Is(err, io.EOF):
		heap.Pop(&c.runs)
	default:
		return nil, err
	}
	return blob, nil
}

// Union returns the merge of two encoded sketches.
func Union(a, b []byte) ([]byte, error) {
	union, err := sketchcodec.Decode(a)
	if err != nil {
		return nil, err
	}
	if err := mergeBlob(union, b); err != nil {
		return nil, err
	}
	return sketchcodec.Encode(union)
}

func mergeBlob(into sketch.Sketch, blob []byte) error {
	other, err := sketchcodec.Decode(blob)
	if err != nil {
		return err
	}
	return into.Merge(other)
}

type runHeap []*run

func (h runHeap) Len() int           { return len(h) }
func (h runHeap) Less(i, j int) bool { return bytes.Compare(h[i].key, h[j].key) < 0 }
func (h runHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *runHeap) Push(r any)        { *h = append(*h, r.(*run)) }

func (h *runHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
