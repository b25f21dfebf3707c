package aggregate

import (
	"bytes"
	"container/heap"
	"errors"
	"io"
)

// A groupQueue gives each of a table's keys once, with all its parts.
type groupQueue interface {
	more() bool
	nextParts(t *Table) (parts, error)
}

// shardWalk is the queue of a table that is all in memory.
type shardWalk struct {
	shards []shard
	next   int // in the first of them
}

func (w *shardWalk) more() bool {
	for len(w.shards) > 0 && w.next == len(w.shards[0].groups) {
		w.shards, w.next = w.shards[1:], 0
	}
	return len(w.shards) > 0
}

func (w *shardWalk) nextParts(*Table) (parts, error) {
	s := &w.shards[0]
	p := parts{key: s.keys.at(w.next)}
	p.addHeld(s, w.next)
	w.next++
	return p, nil
}

// A source gives keys in order, from a run or from a shard that is still in memory.
type source struct {
	key []byte
	// run has read the key, and not yet its value, which may be large.
	run   run
	shard *shard
	order []uint32 // the shard's groups, from that of key on
}

// readKey returns io.EOF at the end.
func (s *source) readKey() (err error) {
	switch {
	case s.shard == nil:
		s.key, err = s.run.readPart()
	case len(s.order) == 0:
		err = io.EOF
	default:
		s.key = s.shard.keys.at(int(s.order[0]))
	}
	return err
}

// merger is a heap of sources, with the least key first.
type merger []*source

func newMerger(runs []run, shards []*source) (merger, error) {
	all := shards
	for _, r := range runs {
		all = append(all, &source{run: r})
	}
	var m merger
	for _, s := range all {
		switch err := s.readKey(); {
		case err == nil:
			m = append(m, s)
		case !errors.Is(err, io.EOF):
			return nil, err
		}
	}
	heap.Init(&m)
	return m, nil
}

// advance moves the first source on. If that is a run, its value must have been read.
func (m *merger) advance() error {
	first := (*m)[0]
	if first.shard != nil {
		first.order = first.order[1:]
	}
	switch err := first.readKey(); {
	case err == nil:
		heap.Fix(m, 0)
	case errors.Is(err, io.EOF):
		heap.Pop(m)
	default:
		return err
	}
	return nil
}

func (m *merger) more() bool { return len(*m) > 0 }

// nextParts gathers what every source has under the least key.
func (m *merger) nextParts(t *Table) (parts, error) {
	p := parts{key: (*m)[0].key}
	for len(*m) > 0 && bytes.Equal((*m)[0].key, p.key) {
		if err := p.add((*m)[0], t); err != nil {
			return p, err
		}
		if err := m.advance(); err != nil {
			return p, err
		}
	}
	return p, nil
}

func (m merger) Len() int           { return len(m) }
func (m merger) Less(i, j int) bool { return bytes.Compare(m[i].key, m[j].key) < 0 }
func (m merger) Swap(i, j int)      { m[i], m[j] = m[j], m[i] }
func (m *merger) Push(s any)        { *m = append(*m, s.(*source)) }

func (m *merger) Pop() any {
	last := (*m)[len(*m)-1]
	*m = (*m)[:len(*m)-1]
	return last
}
