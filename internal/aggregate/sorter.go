package aggregate

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"
)

// Sorter puts what was worked out for each group into another order than that of
// the table's keys, within a memory budget. Its owner calls Close.
type Sorter struct {
	budget  int
	text    []byte
	records []record
	spill   spillFile
}

// A record is a key and then a value in the sorter's text.
type record struct {
	prefix            uint64 // the key's first bytes, which decide most comparisons
	start, split, end int
}

const recordSize = 32

// NewSorter returns an empty sorter.
func NewSorter(budget int64) *Sorter {
	// Slices that grow leave spare room, and garbage.
	return &Sorter{budget: int(min(budget/2, 1<<30))}
}

// Close removes the temporary file.
func (s *Sorter) Close() error { return s.spill.close() }

// Add copies a record.
func (s *Sorter) Add(key, value []byte) error {
	var prefix [8]byte
	copy(prefix[:], key)
	start := len(s.text)
	s.text = append(append(s.text, key...), value...)
	s.records = append(s.records, record{binary.BigEndian.Uint64(prefix[:]), start, start + len(key), len(s.text)})
	if len(s.text)+recordSize*len(s.records) <= s.budget {
		return nil
	}
	return s.spill.addRun(s.drain)
}

func (s *Sorter) drain(out *bufio.Writer) error {
	err := s.eachHeld(func(key, value []byte) error { return writeRecord(out, key, value) })
	s.text, s.records = s.text[:0], s.records[:0]
	return err
}

func (s *Sorter) eachHeld(use func(key, value []byte) error) error {
	slices.SortFunc(s.records, func(a, b record) int {
		if a.prefix != b.prefix {
			return cmp.Compare(a.prefix, b.prefix)
		}
		return bytes.Compare(s.text[a.start:a.split], s.text[b.start:b.split])
	})
	for _, r := range s.records {
		if err := use(s.text[r.start:r.split], s.text[r.split:r.end]); err != nil {
			return err
		}
	}
	return nil
}

// Each gives the records in the order of their keys. They are valid only during the call.
func (s *Sorter) Each(use func(key, value []byte) error) error {
	if len(s.spill.runs) == 0 {
		return s.eachHeld(use)
	}
	if err := s.spill.addRun(s.drain); err != nil {
		return err
	}
	sources, err := newMerger(s.spill.open(), nil)
	if err != nil {
		return err
	}
	for len(sources) > 0 {
		value, err := sources[0].run.readPart()
		if err != nil {
			return err
		}
		if err := use(sources[0].key, value); err != nil {
			return err
		}
		if err := sources.advance(); err != nil {
			return err
		}
	}
	return nil
}
